//! A flag that takes two numbers.

use crate::error::{Error, ErrorKind, Result, quoted};
use crate::formats::read::parse_degrees;

pub fn pair(flag: &str, text: Option<&str>, in_degrees: bool) -> Result<Option<[f64; 2]>> {
    let Some(text) = text else { return Ok(None) };
    let number = |part: &str, is_latitude| {
        if in_degrees { parse_degrees(part, is_latitude).ok() } else { part.trim().parse().ok() }
    };
    let parts =
        text.split_once(';').or(text.split_once(',').filter(|(_, second)| !second.contains(',')));
    let values =
        parts.and_then(|(first, second)| Some([number(first, true)?, number(second, false)?]));
    values.map(Some).ok_or_else(|| {
        Error::new(
            ErrorKind::InvalidOptions,
            format!("{flag} takes two numbers with a comma between them, not {}", quoted(text)),
        )
    })
}
