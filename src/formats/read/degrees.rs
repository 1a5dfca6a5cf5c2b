//! Latitudes and longitudes as people write them.

use super::number::Notation;
use crate::error::{Error, Result, quoted};

/// Decimal degrees, or degrees, minutes and seconds; with a sign or a hemisphere.
pub fn parse_degrees(text: &str, is_latitude: bool) -> Result<f64> {
    let text = text.trim();
    let malformed = || {
        Error::file(format_args!(
            "{} is not a {}",
            quoted(text),
            if is_latitude { "latitude" } else { "longitude" }
        ))
    };
    let figures = text.trim_matches(|c: char| "NSEWnsew".contains(c));
    let hemisphere = text.replacen(figures, "", 1).to_uppercase();
    let (figures, is_signed) = match figures.trim().strip_prefix(['-', '\u{2212}']) {
        Some(unsigned) => (unsigned, true),
        None => (figures.trim(), false),
    };
    let is_negative = match (hemisphere.as_str(), is_latitude) {
        ("", _) => is_signed,
        ("S", true) | ("W", false) => true,
        ("N", true) | ("E", false) if !is_signed => false,
        ("N" | "S", false) | ("E" | "W", true) => {
            return Err(malformed().at("latitude and longitude look swapped"));
        }
        _ => return Err(malformed()),
    };
    // A small number may have an exponent, with a dash of its own.
    let has_dashes = !figures.contains(['e', 'E']);
    let is_mark =
        |c: char| c.is_whitespace() || "°º˚'\"′″’”:".contains(c) || (c == '-' && has_dashes);
    let parts: Vec<&str> = match figures
        .split(is_mark)
        .filter(|part| !part.is_empty())
        .take(4)
        .collect::<Vec<_>>()[..]
    {
        [packed] if !hemisphere.is_empty() => unpacked(packed),
        ref parts => parts.to_vec(),
    };
    let parts = parts
        .into_iter()
        .map(Notation::parse_small)
        .collect::<Result<Vec<f64>>>()
        .map_err(|_| malformed())?;
    let is_in_order =
        parts.windows(2).all(|pair| pair[0].fract() == 0.0 && (0.0..=60.0).contains(&pair[1]));
    if !(1..=3).contains(&parts.len()) || !is_in_order || (is_signed && !hemisphere.is_empty()) {
        return Err(malformed());
    }
    let degrees: f64 = parts
        .iter()
        .zip([1.0, 60.0, 3600.0])
        .map(|(part, per_degree)| part.abs() / per_degree)
        .sum();
    Ok(if is_negative { -degrees } else { degrees })
}

/// Aeronautical lists write 37°24'54" as 372454, and receivers write 37°24.9' as 3724.9.
fn unpacked(text: &str) -> Vec<&str> {
    match text.bytes().take_while(u8::is_ascii_digit).count() {
        digits @ 4..=5 => vec![&text[..digits - 2], &text[digits - 2..]],
        digits @ 6..=7 => {
            vec![&text[..digits - 4], &text[digits - 4..digits - 2], &text[digits - 2..]]
        }
        _ => vec![text],
    }
}

/// A latitude and then a longitude, in one text.
pub fn parse_pair(text: &str) -> Result<[f64; 2]> {
    let text = text.trim().trim_matches(['(', ')', '[', ']']).trim();
    let is_hemisphere = |c: char| "NSns".contains(c);
    let at_hemisphere = || match text.starts_with(is_hemisphere) {
        true => text.find(['E', 'W', 'e', 'w']).map(|at| text.split_at(at)),
        false => text.find(is_hemisphere).map(|at| text.split_at(at + 1)),
    };
    let at_only =
        |mark: &str| text.split_once(mark).filter(|(_, second)| !second.trim().contains(mark));
    let halves = at_hemisphere().or_else(|| [";", ", ", " ", ","].into_iter().find_map(at_only));
    let malformed =
        || Error::file(format_args!("{} is not a latitude and a longitude", quoted(text)));
    let (first, second) = halves.ok_or_else(malformed)?;
    let bare = |half: &'_ str| half.trim_matches([',', ';', '/', ' ']).to_string();
    Ok([parse_degrees(&bare(first), true)?, parse_degrees(&bare(second), false)?])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn degrees_in_the_usual_spellings() {
        for text in [
            "-6.51",
            "-6,510",
            "6.51° W",
            "W6.51",
            "6°30'36\"W",
            "-6 30.6",
            "006-30-36.0W",
            "0063036W",
            "00630.6W",
        ] {
            assert!((parse_degrees(text, false).unwrap() + 6.51).abs() < 1e-12, "{text}");
        }
        assert_eq!(
            (parse_degrees("-0°30'", true), parse_degrees("1e-3", true)),
            (Ok(-0.5), Ok(0.001))
        );
        for text in ["6.5 N", "-6.5 W", "6 61", "6.5 30", "W", "east", "0066136W"] {
            assert!(parse_degrees(text, false).is_err(), "{text}");
        }
    }

    #[test]
    fn both_in_one_text() {
        for text in [
            "37.5, -6.25",
            "37.5,-6.25",
            "37,5 -6,25",
            "37,5; -6,25",
            "(37.5 -6.25)",
            "37°30'N, 6°15'W",
            "N37 30 W6 15",
        ] {
            assert_eq!(parse_pair(text), Ok([37.5, -6.25]), "{text}");
        }
        assert!(parse_pair("37,5,6,25").is_err());
    }
}
