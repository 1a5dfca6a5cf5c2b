//! The heights along a way: a line with few bends that stays between a floor and a ceiling.

use super::band::Span;

/// A place along a way, and the heights that are free there.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    pub along_m: f64,
    pub span: Span,
}

/// Rounding in the band is forgiven up to this.
pub const TOLERANCE_M: f64 = 1e-3;

/// A station's index, and the height there.
pub type Bend = (usize, f64);

/// The station between two bends where the line between them is farthest outside its span.
fn worst(stations: &[Station], from: Bend, to: Bend) -> Option<usize> {
    let start_m = stations[from.0].along_m;
    let slope = (to.1 - from.1) / (stations[to.0].along_m - start_m).max(1e-9);
    let mut found = (TOLERANCE_M, None);
    for (index, station) in stations.iter().enumerate().take(to.0).skip(from.0 + 1) {
        let height_m = from.1 + slope * (station.along_m - start_m);
        let outside_m = (station.span.floor_m - height_m).max(height_m - station.span.ceiling_m);
        if outside_m > found.0 {
            found = (outside_m, Some(index));
        }
    }
    found.1
}

/// The bends of a line between these heights, both ends included. Every span must be open.
///
/// A bend goes `slack_m` beyond what its own station needs, which mostly clears those near it too.
pub fn bends(stations: &[Station], [first_m, last_m]: [f64; 2], slack_m: f64) -> Vec<Bend> {
    let (mut done, mut ahead) = (vec![(0, first_m)], vec![(stations.len() - 1, last_m)]);
    while let (Some(&from), Some(&to)) = (done.last(), ahead.last()) {
        let Some(index) = worst(stations, from, to) else {
            // A later bend often makes an earlier one needless.
            while done.len() > 1 && worst(stations, done[done.len() - 2], to).is_none() {
                done.pop();
            }
            done.extend(ahead.pop());
            continue;
        };
        let Station { along_m, span: Span { floor_m, ceiling_m } } = stations[index];
        let [start_m, end_m] = [from, to].map(|bend| stations[bend.0].along_m);
        let height_m = from.1 + (to.1 - from.1) * (along_m - start_m) / (end_m - start_m).max(1e-9);
        let slack_m = slack_m.min((ceiling_m - floor_m) / 2.0);
        ahead.push((
            index,
            if height_m < floor_m { floor_m + slack_m } else { ceiling_m - slack_m },
        ));
    }
    done
}

/// How far a station is from the first of two others towards the second, from 0 to 1.
pub fn share(stations: &[Station], [first, last]: [usize; 2], index: usize) -> f64 {
    let start_m = stations[first].along_m;
    (stations[index].along_m - start_m) / (stations[last].along_m - start_m).max(1e-9)
}

/// Adds a bend at each of these stations, without changing the line.
pub fn add_bends_at(indexes: &[usize], stations: &[Station], bends: &mut Vec<Bend>) {
    for &index in indexes {
        if let Err(next) = bends.binary_search_by_key(&index, |bend| bend.0) {
            let (from, to) = (bends[next - 1], bends[next]);
            let height_m = from.1 + (to.1 - from.1) * share(stations, [from.0, to.0], index);
            bends.insert(next, (index, height_m));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn over(ground: impl Fn(f64) -> f64) -> Vec<Station> {
        let span = |x: f64| Span { floor_m: ground(x) + 20.0, ceiling_m: ground(x) + 120.0 };
        (0..=200)
            .map(|i| 10.0 * f64::from(i))
            .map(|x| Station { along_m: x, span: span(x) })
            .collect()
    }

    #[test]
    fn a_ridge_or_a_valley_takes_few_bends_and_gentle_ground_takes_none() {
        let bump = |x: f64| (-((x - 1000.0) / 300.0).powi(2)).exp();
        for (size_m, most_bends) in [(15.0, 0), (-70.0, 0), (60.0, 1), (200.0, 4), (-200.0, 4)] {
            let stations = over(|x| size_m * bump(x));
            let found = bends(&stations, [40.0; 2], 10.0);
            assert!(found.len() - 2 <= most_bends, "{size_m}: {found:?}");
            assert!(found.windows(2).all(|pair| worst(&stations, pair[0], pair[1]).is_none()));
        }
    }
}
