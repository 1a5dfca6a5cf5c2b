//! Numbers as people write them: with a decimal point or comma, and perhaps grouped thousands.

use crate::error::{Error, Result, quoted};

/// Which decimal marks a file is seen to use. That settles what `1,234` means.
#[derive(Clone, Copy, Debug, Default)]
pub struct Notation {
    point: bool,
    comma: bool,
    doubts_points: bool,
}

impl Notation {
    /// Looks only at the first many fields, so that an oversized file is refused quickly.
    pub fn of<'a>(fields: impl IntoIterator<Item = &'a str>) -> Self {
        let mut notation = Self::default();
        for field in fields.into_iter().take(1_000_000).map(str::trim) {
            let is_numeric =
                field.chars().all(|c| c.is_ascii_digit() || ".,+-\u{2212}".contains(c));
            if let Some(at) = field.rfind(['.', ',']).filter(|_| is_numeric) {
                let mark = char::from(field.as_bytes()[at]);
                if !is_grouped(field, mark) {
                    *(if mark == '.' { &mut notation.point } else { &mut notation.comma }) = true;
                }
            }
        }
        notation
    }

    /// Makes `1.234` ambiguous unless the file is seen to use decimal points.
    pub fn doubting_points(self) -> Self {
        Self { doubts_points: true, ..self }
    }

    /// For values too small to have thousands, such as degrees.
    pub fn parse_small(field: &str) -> Result<f64> {
        Self { point: !field.contains(','), comma: field.contains(','), doubts_points: false }
            .parse(field)
    }

    pub fn parse(self, field: &str) -> Result<f64> {
        let not_a_number = || Error::file(format_args!("{} is not a number", quoted(field.trim())));
        let mut text = field.trim().replace('\u{2212}', "-");
        if let Some(space) =
            text.chars().find(|c| [' ', '\u{A0}', '\u{202F}', '\'', '\u{2019}'].contains(c))
        {
            let whole = text.split(['.', ',']).next().unwrap_or_default();
            if !is_grouped(whole, space) {
                return Err(not_a_number());
            }
            return Self::parse_small(&text.replace(space, "")).map_err(|_| not_a_number());
        }
        if let Some(at) = text.rfind(['.', ',']) {
            let (last, other) = if text.as_bytes()[at] == b'.' { ('.', ',') } else { (',', '.') };
            let last_groups = is_grouped(&text, last)
                && match (last, self.point, self.comma) {
                    _ if text.matches(last).count() > 1 => true,
                    (',', true, false) => true,
                    ('.', false, _) if self.doubts_points => return Err(ambiguous(&text, last)),
                    ('.', _, false) | ('.', true, true) | (',', false, true) => false,
                    _ => return Err(ambiguous(&text, last)),
                };
            if last_groups {
                text = text.replace(last, "");
            } else if !text.contains(other) || is_grouped(&text[..at], other) {
                text = text.replace(other, "").replace(last, ".");
            } else {
                return Err(not_a_number());
            }
        }
        text.parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(not_a_number)
    }
}

/// Whether this could be a whole number with `mark` between its thousands.
fn is_grouped(text: &str, mark: char) -> bool {
    let mut groups = text.trim_start_matches(['-', '+', '\u{2212}']).split(mark);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first)
    }) && groups.all(|group| group.len() == 3 && is_digits(group))
}

fn ambiguous(text: &str, mark: char) -> Error {
    let (whole, fraction) = (text.replace(mark, ""), format!("{text}0"));
    Error::file(format_args!(
        "{text:?} is ambiguous, since {mark:?} may mark thousands or decimals; write {whole} or {fraction}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_usual_spellings() {
        for (text, value) in [
            ("12", 12.0),
            (" -1.5 ", -1.5),
            ("\u{2212}1,5", -1.5),
            ("1.234", 1.234),
            ("0,125", 0.125),
            ("1,234.5", 1234.5),
            ("1.234,5", 1234.5),
            ("1,234,567", 1_234_567.0),
            ("1\u{A0}234,5", 1234.5),
            ("1,5E+02", 150.0),
        ] {
            assert_eq!(Notation::default().parse(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn the_rest_of_the_file_settles_a_doubt() {
        assert_eq!(Notation::of(["2,5"]).parse("1,234"), Ok(1.234));
        assert_eq!(Notation::of(["2.5"]).parse("1,234"), Ok(1234.0));
        assert!(
            Notation::of(["7"])
                .parse("1,234")
                .unwrap_err()
                .to_string()
                .contains("write 1234 or 1,2340")
        );
        assert!(
            Notation::of(["2,5"]).parse("1.234").unwrap_err().to_string().contains("ambiguous")
        );
    }

    #[test]
    fn refuses_what_is_no_number() {
        for text in ["", "abc", "NaN", "inf", "1e999", "1.2.3", "1,2.5", "12 5", "1,2,3"] {
            assert!(Notation::default().parse(text).is_err(), "{text}");
        }
    }
}
