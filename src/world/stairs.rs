//! The heights along a way for an aircraft that may not follow a slope: the quickest bends between
//! which it stays within the band, however it flies each piece.
//!
//! Bends are tried at a few heights at some of the stations, and the quickest chain of them is
//! found by dynamic programming.

use super::profile::{self, Bend, Station, TOLERANCE_M};
use super::rules::Pace;
use super::slopes::Rates;

/// Bends are tried at about this many stations, but no closer together than this.
const EVEN_COLUMNS: usize = 10;
const LEAST_COLUMN_GAP_M: f64 = 20.0;
/// A piece spans at most this many of the stations that are tried, which bounds the work.
const LONGEST_PIECE_COLUMNS: usize = 16;
/// The heights tried at a station, as shares of its useful span. Low ones are finer, since they cost less.
const LEVELS: [f64; 4] = [0.03, 0.25, 0.6, 1.0];
/// The useful span ends this far above the highest floor on the way.
const HEADROOM_M: f64 = 10.0;
/// The best bends are then moved by these steps, in metres and in stations, while that saves time.
const NUDGES: [(f64, isize); 3] = [(10.0, 8), (4.0, 3), (1.5, 1)];
const LEAST_SAVING_S: f64 = 0.01;
/// A smaller climb on the spot is within an autopilot's error, and DJI's routes cannot hold it.
const LEAST_STEP_M: f64 = 1.0;

pub struct Stairs<'a> {
    pub stations: &'a [Station],
    /// The stations at which the way turns, both ends included. Each has a waypoint anyway.
    pub corners: &'a [usize],
    pub rates: Rates,
    pub pace: Pace,
}

/// A bend that is tried, with the quickest way to it so far.
#[derive(Clone, Copy)]
struct Candidate {
    bend: Bend,
    time_s: f64,
    previous: Option<usize>,
    /// The station that last stopped a piece from it. It mostly stops the next too, and is quick to try.
    stopped_at: usize,
}

impl Stairs<'_> {
    /// `line` is a chain of bends that is clear if it is followed exactly, with one at each corner.
    /// The result may begin and end higher than it does, but not lower.
    pub fn instead_of(&self, line: Vec<Bend>) -> Vec<Bend> {
        if line.windows(2).all(|piece| self.obstacle(piece[0], piece[1]).is_none()) {
            return line;
        }
        let ends_m = [line[0].1, line[line.len() - 1].1];
        let mut bends = self.quickest(&line, ends_m).unwrap_or_else(|| {
            // The band is too narrow for so few bends.
            let cut = self.cut_until_clear(&line);
            self.quickest(&cut, ends_m).unwrap_or(cut)
        });
        self.nudge(&mut bends, ends_m);
        bends
    }

    /// How far the aircraft may be outside the band at a station between two bends.
    fn outside_m(&self, from: Bend, to: Bend, index: usize) -> f64 {
        let (start_m, station) = (self.stations[from.0].along_m, self.stations[index]);
        let length_m = self.stations[to.0].along_m - start_m;
        let swept = self.rates.swept([from.1, to.1], length_m, station.along_m - start_m);
        (station.span.floor_m - swept.floor_m).max(swept.ceiling_m - station.span.ceiling_m)
    }

    /// The first station at which the aircraft may be outside the band.
    pub fn obstacle(&self, from: Bend, to: Bend) -> Option<usize> {
        let (low_m, high_m) = (from.1.min(to.1), from.1.max(to.1));
        (from.0 + 1..to.0).find(|&index| {
            let span = self.stations[index].span;
            let holds_both_ends = span.floor_m <= low_m && high_m <= span.ceiling_m;
            !holds_both_ends && self.outside_m(from, to, index) > TOLERANCE_M
        })
    }

    /// Halves each piece that is not clear. A single step always is, since a station's span holds
    /// as far as the next.
    fn cut_until_clear(&self, line: &[Bend]) -> Vec<Bend> {
        let mut done = vec![line[0]];
        let mut ahead: Vec<Bend> = line[1..].iter().rev().copied().collect();
        while let (Some(&from), Some(&to)) = (done.last(), ahead.last()) {
            if self.obstacle(from, to).is_none() {
                done.extend(ahead.pop());
                continue;
            }
            let middle = from.0.midpoint(to.0);
            let share = profile::share(self.stations, [from.0, to.0], middle);
            ahead.push((middle, from.1 + (to.1 - from.1) * share));
        }
        done
    }

    fn piece_s(&self, from: Bend, to: Bend) -> f64 {
        let length_m = self.stations[to.0].along_m - self.stations[from.0].along_m;
        self.pace.either_way_s(length_m, to.1 - from.1)
    }

    /// The bends that are tried, station by station. They include those of `known`.
    fn columns(&self, known: &[Bend], ends_m: [f64; 2]) -> Vec<Vec<Bend>> {
        let last = self.stations.len() - 1;
        let step_m = self.stations[last].along_m / last as f64;
        let stride = (last / EVEN_COLUMNS).max((LEAST_COLUMN_GAP_M / step_m) as usize).max(1);
        let mut indexes: Vec<usize> = (0..last).step_by(stride).collect();
        indexes.extend(known.iter().map(|bend| bend.0));
        indexes.sort_unstable();
        indexes.dedup();

        let floors_m = self.stations.iter().map(|station| station.span.floor_m);
        let useful_m = floors_m.chain(ends_m).fold(f64::MIN, f64::max) + HEADROOM_M;
        let mut columns = Vec::new();
        for index in indexes {
            let span = self.stations[index].span;
            let low_m = match index {
                0 => ends_m[0],
                _ if index == last => ends_m[1],
                _ => span.floor_m,
            };
            let high_m = span.ceiling_m.min(useful_m).max(low_m);
            let mut column: Vec<Bend> =
                LEVELS.iter().map(|share| (index, low_m + (high_m - low_m) * share)).collect();
            column.extend(known.iter().filter(|bend| bend.0 == index));
            columns.push(column);
        }
        columns
    }

    fn quickest(&self, known: &[Bend], ends_m: [f64; 2]) -> Option<Vec<Bend>> {
        let columns = self.columns(known, ends_m);
        let mut candidates: Vec<Candidate> = Vec::new();
        // Where each column begins among the candidates, and the first that a piece may start from.
        let (mut column_starts, mut earliest) = (Vec::new(), 0);
        for (number, column) in columns.iter().enumerate() {
            let start = candidates.len();
            column_starts.push(start);
            earliest = earliest.max(column_starts[number.saturating_sub(LONGEST_PIECE_COLUMNS)]);
            for &bend in column {
                let candidate = if number == 0 {
                    Candidate {
                        bend,
                        time_s: self.on_the_spot_s(bend.1, ends_m[0]),
                        previous: None,
                        stopped_at: 0,
                    }
                } else {
                    self.reach(bend, &mut candidates, earliest..start)
                };
                candidates.push(candidate);
            }
            if self.corners.contains(&column[0].0) {
                earliest = start;
            }
        }
        let total_s = |end: &Candidate| end.time_s + self.on_the_spot_s(end.bend.1, ends_m[1]);
        let ends = &candidates[*column_starts.last()?..];
        let best = ends.iter().min_by(|a, b| total_s(a).total_cmp(&total_s(b)))?;
        let mut bends = vec![best.bend];
        let mut previous = best.previous;
        while let Some(index) = previous {
            bends.push(candidates[index].bend);
            previous = candidates[index].previous;
        }
        bends.reverse();
        best.time_s.is_finite().then_some(bends)
    }

    fn on_the_spot_s(&self, height_m: f64, end_m: f64) -> f64 {
        let step_m = height_m - end_m;
        if step_m != 0.0 && step_m.abs() < LEAST_STEP_M {
            return f64::INFINITY;
        }
        self.pace.either_way_s(0.0, step_m)
    }

    /// The quickest way to a bend from one of these candidates.
    fn reach(
        &self,
        bend: Bend,
        candidates: &mut [Candidate],
        from: std::ops::Range<usize>,
    ) -> Candidate {
        let mut best = Candidate { bend, time_s: f64::INFINITY, previous: None, stopped_at: 0 };
        // So does what stopped the last piece to this bend.
        let mut last_obstacle = 0;
        for index in from {
            let before = candidates[index];
            let time_s = before.time_s + self.piece_s(before.bend, bend) + self.pace.stop_s;
            let stops = |station: usize| {
                (before.bend.0 + 1..bend.0).contains(&station)
                    && self.outside_m(before.bend, bend, station) > TOLERANCE_M
            };
            if time_s >= best.time_s || stops(before.stopped_at) || stops(last_obstacle) {
                continue;
            }
            match self.obstacle(before.bend, bend) {
                Some(obstacle) => {
                    (last_obstacle, candidates[index].stopped_at) = (obstacle, obstacle)
                }
                None => best = Candidate { time_s, previous: Some(index), ..best },
            }
        }
        best
    }

    /// Moves each bend a little, for as long as that is quicker and still clear.
    fn nudge(&self, bends: &mut [Bend], ends_m: [f64; 2]) {
        for (up_m, onward) in NUDGES {
            let moves = [(0, -up_m), (0, up_m), (-onward, 0.0), (onward, 0.0)];
            let mut has_moved = true;
            while has_moved {
                has_moved = false;
                for number in 0..bends.len() {
                    for (onward, up_m) in moves {
                        let (index, height_m) = bends[number];
                        let moved = (index.saturating_add_signed(onward), height_m + up_m);
                        if self.is_better(bends, number, moved, ends_m) {
                            bends[number] = moved;
                            has_moved = true;
                        }
                    }
                }
            }
        }
    }

    fn is_better(&self, bends: &[Bend], number: usize, moved: Bend, ends_m: [f64; 2]) -> bool {
        let before = number.checked_sub(1).map(|number| bends[number]);
        let (present, after) = (bends[number], bends.get(number + 1).copied());
        let keeps_order = before.is_none_or(|before| before.0 < moved.0)
            && after.is_none_or(|after| moved.0 < after.0);
        let leaves_corner = moved.0 != present.0 && self.corners.contains(&present.0);
        let is_below_end =
            (before.is_none() && moved.1 < ends_m[0]) || (after.is_none() && moved.1 < ends_m[1]);
        if !keeps_order || leaves_corner || is_below_end {
            return false;
        }
        let time_s = |bend: Bend| {
            before.map_or(self.on_the_spot_s(bend.1, ends_m[0]), |from| self.piece_s(from, bend))
                + after.map_or(self.on_the_spot_s(bend.1, ends_m[1]), |to| self.piece_s(bend, to))
        };
        let span = self.stations[moved.0].span;
        time_s(moved) < time_s(present) - LEAST_SAVING_S
            && (span.floor_m..=span.ceiling_m).contains(&moved.1)
            && before.is_none_or(|from| self.obstacle(from, moved).is_none())
            && after.is_none_or(|to| self.obstacle(moved, to).is_none())
    }
}
