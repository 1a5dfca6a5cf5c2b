//! The error for a table in which no column is known to hold a position.

use super::header::reader;
use crate::error::{Error, quoted};
use crate::formats::read::register_words::words;

const ROWS_SEARCHED: usize = 20;
const BYTES_SEARCHED: usize = 100_000;
const MOST_HEADERS_SHOWN: usize = 100;
/// Each role, with how the words for it begin. A single letter must be a whole word.
const LIKELY: [[(&str, &str); 2]; 2] = [
    [("lat", "lat breit"), ("lon", "lon lng lange laeng")],
    [("x", "x east ost rechts este"), ("y", "y north nord hoch norte")],
];

/// The header is taken to be the row with the most cells that are words.
fn likeliest_header(text: &str, separators: &[u8]) -> Vec<String> {
    let head = &text.as_bytes()[..text.floor_char_boundary(BYTES_SEARCHED)];
    let mut best: Vec<String> = Vec::new();
    for &separator in separators.iter().filter(|&&separator| separator != b' ') {
        for row in reader(head, separator).into_records().take(ROWS_SEARCHED).flatten() {
            let names = row.iter().filter(|cell| cell.contains(char::is_alphabetic));
            if names.clone().count() > best.len() {
                best = names.map(String::from).collect();
            }
        }
    }
    best
}

fn likely_flags(names: &[String]) -> Option<String> {
    let flag = |(role, starts): (&str, &str)| {
        let begins_so = |word: &String| {
            starts
                .split(' ')
                .any(|start| word == start || (start.len() > 1 && word.starts_with(start)))
        };
        let name = names.iter().find(|name| words(name).iter().any(begins_so))?;
        // The advice may be pasted into a shell, where only single quotes keep any text as it is.
        let is_plain = name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
        Some(if is_plain {
            format!("--column {role}={name}")
        } else {
            format!("--column '{role}={}'", name.replace('\'', r"'\''"))
        })
    };
    LIKELY
        .into_iter()
        .find_map(|[first, second]| Some(format!("{} {}", flag(first)?, flag(second)?)))
}

pub fn no_position(text: &str, separators: &[u8]) -> Error {
    let names = likeliest_header(text, separators);
    let advice = match likely_flags(&names) {
        Some(flags) => format!("try {flags}"),
        None => "--column lat=HEADER names any column".into(),
    };
    let shown: Vec<String> =
        names.iter().take(MOST_HEADERS_SHOWN).map(|name| quoted(name)).collect();
    let found = if names.len() > 1 {
        format!("its headers are {}", shown.join(", "))
    } else {
        let first = text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
        format!("the file begins {}", quoted(first))
    };
    Error::file(format_args!("no row names the columns lat and lon, or x and y; {advice}; {found}"))
}
