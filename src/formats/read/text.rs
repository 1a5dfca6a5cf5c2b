//! Bytes to text: the one place that knows of encodings and line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};
use crate::limits;

/// The text has `\n` line ends and no byte-order mark. A guess at the encoding is noted.
pub fn decode(bytes: &[u8], notes: &mut Vec<String>) -> Result<String> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(Error::file("it is encoded as UTF-32; save it as UTF-8"));
    }
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding,
        (None, [1..=255, 0, 1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, 0, 1..=255, ..]) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => declared_encoding(bytes).or(is_meant_as_utf8(bytes).then_some(UTF_8)).unwrap_or_else(|| {
            notes.push("it is not UTF-8, and was read as Windows-1252; if a name looks wrong, save it as UTF-8".into());
            WINDOWS_1252
        }),
    };
    let (text, damaged) = encoding.decode_with_bom_removal(bytes);
    // Old DOS editors end a file with 0x1A.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\u{1A}', '\0']);
    if text.contains('\0') {
        return Err(Error::file("this is not a text file, nor any other format that is read here"));
    }
    let text = with_plain_line_ends(text);
    if let Some(offset) = text.find('\u{FFFD}').filter(|_| damaged) {
        return Err(Error::file(format_args!(
            "a character is not valid {}; retype it, or save the file as UTF-8",
            encoding.name()
        ))
        .at_line(line_at(&text, offset)));
    }
    Ok(text)
}

/// In one pass, since a file may be large.
fn with_plain_line_ends(mut text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    while let Some((line, rest)) = text.split_once('\r') {
        plain.extend([line, "\n"]);
        text = rest.strip_prefix("\r\n").or(rest.strip_prefix('\n')).unwrap_or(rest);
    }
    plain + text
}

/// One stray byte must not turn every other accent into nonsense. In a code page, valid sequences are rare.
fn is_meant_as_utf8(bytes: &[u8]) -> bool {
    let (mut accents, mut faults) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        accents += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        faults += usize::from(!chunk.invalid().is_empty());
    }
    accents >= faults
}

/// From an XML declaration.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label = head
        .trim_start()
        .strip_prefix("<?xml")?
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)?;
    Encoding::for_label(label.as_bytes())
        .filter(|&encoding| encoding.is_ascii_compatible() && encoding != UTF_8)
}

pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// A name without its line breaks and tabs. One too long for an id is cut, but stays too long.
pub fn one_line(name: &str) -> String {
    let plain = |c: char| if c.is_whitespace() { ' ' } else { c };
    name.chars().take(2 * limits::ID_BYTES).map(plain).collect()
}

/// Trimmed lines that are not blank, with their numbers.
pub fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
}

/// The fields of a line of a plain numeric format.
pub fn fields(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split(|c: char| c.is_whitespace() || c == ';')
        .map(|field| field.trim_end_matches(','))
        .filter(|field| !field.is_empty())
}
