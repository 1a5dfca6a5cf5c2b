//! A list of the targets that are filmed already: ids, or rows of `clips.csv`.

use std::path::Path;

use super::text;
use crate::error::{Error, Result, first_few, quoted};
use crate::formats::storage;

const HEADERS: [&str; 7] = ["target", "target_id", "id", "name", "tower", "turbine", "structure"];
/// In a row of `clips.csv`: where it says "video" or "photo", and where its target is.
const KIND_COLUMN: usize = 2;
const SHOT_COLUMN: usize = 3;
const PLACE_COLUMNS: std::ops::Range<usize> = 5..9;
const TARGET_COLUMN: usize = 10;

#[derive(Debug, Default)]
pub struct Done {
    pub ids: Vec<String>,
    /// The rows of `clips.csv`. Their targets are not among the ids.
    pub clips: Vec<Clip>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Clip {
    pub target_id: String,
    pub shot: String,
    /// Where the camera is, as the row gives it. It tells a clip from a repeat of it.
    pub place: Vec<String>,
}

/// `is_target` tells the ids that there are, which settles what a line means.
pub fn read_done(path: &Path, is_target: impl Fn(&str) -> bool) -> Result<Done> {
    let text = storage::read(path).and_then(|bytes| text::decode(&bytes, &mut Vec::new()));
    text.and_then(|text| parse(&text, is_target)).map_err(|error| error.in_file(path))
}

pub fn parse(text: &str, is_target: impl Fn(&str) -> bool) -> Result<Done> {
    // Our own tables put an apostrophe before what a spreadsheet would run as a formula.
    let id_in = |cell: &str| match cell.trim() {
        id if is_target(id) => id.to_string(),
        id => id.strip_prefix('\'').unwrap_or(id).replace(";'", ";"),
    };
    let (mut ids, mut clips, mut column) = (Vec::new(), Vec::new(), None);
    let mut unheaded_rows = Vec::new();
    for (number, line) in text::numbered_lines(text) {
        if is_target(line) {
            ids.push(line.to_string());
            continue;
        }
        let cells = cells(line).map_err(|error| error.at_line(number))?;
        let is_header =
            |name: &str| cells.iter().position(|cell| cell.trim().eq_ignore_ascii_case(name));
        let is_clip =
            cells.len() > TARGET_COLUMN && ["video", "photo"].contains(&cells[KIND_COLUMN].trim());
        if let Some(index) = HEADERS.into_iter().find_map(is_header) {
            // What stands above a header is a title.
            if column.replace(index).is_none() {
                ids.retain(|id: &String| is_target(id));
            }
        } else if is_clip {
            clips.push(Clip {
                target_id: id_in(&cells[TARGET_COLUMN]),
                shot: cells[SHOT_COLUMN].trim().into(),
                place: cells[PLACE_COLUMNS]
                    .iter()
                    .map(|cell| cell.trim().replace(',', "."))
                    .collect(),
            });
        } else if let Some(index) = column {
            ids.extend(cells.get(index).map(|cell| id_in(cell)));
        } else {
            if cells.iter().filter(|cell| !cell.trim().is_empty()).count() > 1 {
                unheaded_rows.push(number);
            }
            ids.extend(cells.iter().map(|cell| id_in(cell)));
        }
    }
    if let (None, &[_, number, ..]) = (column, &unheaded_rows[..]) {
        let cause =
            "it is a table, and no header says which column holds the targets; call that column id";
        return Err(Error::file(cause).at_line(number));
    }
    ids.retain(|id| !id.is_empty());
    let all = || ids.iter().chain(clips.iter().map(|clip| &clip.target_id));
    if all().next().is_some() && !all().any(|id| is_target(id)) {
        return Err(Error::file(format_args!(
            "it names no target of the input, but {}; it should hold ids, or rows of clips.csv",
            first_few(&all().map(|id| quoted(id)).collect::<Vec<_>>())
        )));
    }
    Ok(Done { ids, clips })
}

/// By the separator that gives the most. With decimal commas, that is not the comma.
fn cells(line: &str) -> Result<Vec<String>> {
    let mut most = Vec::new();
    for separator in *b",;\t" {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .delimiter(separator)
            .from_reader(line.as_bytes());
        let record = reader.records().next().transpose().map_err(Error::file)?.unwrap_or_default();
        if record.len() >= most.len() {
            most = record.iter().map(String::from).collect();
        }
    }
    Ok(most)
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn ids_and_clips_are_read_as_people_save_them() {
        let is_target = |id: &str| ["T1", "T 2, north", "=3"].contains(&id);
        let header = "sortie,number,kind,shot,hold_s,latitude,longitude,altitude_m,heading_deg,pitch_deg,target,mm_per_px";
        let rows = "1,1,video,look,5,47.1,8.2,30.0,90,-10,T1,2.0\n1,2,photo,photo,,47.1,8.2,30.0,90,-10,\"T 2, north\",2.0";
        for text in [
            "T1\n\nT 2, north\n".into(),
            "Monday\nID\nT1\n\"T 2, north\"\n".into(),
            "T1;T 2, north".into(),
            rows.into(),
            format!("{header}\n{rows}\n{header}\n"),
            "1;1;video;look;5;47,1;8,2;30,0;90;-10;T1;2,0\n1;2;video;look;5;47,1;8,2;30,0;90;-10;T 2, north;2,0".into(),
        ] as [String; 6]
        {
            let done = parse(&text, is_target).unwrap();
            let clipped = done.clips.into_iter().map(|clip| clip.target_id).collect();
            assert_eq!([done.ids, clipped].concat(), ["T1", "T 2, north"], "{text}");
        }
        assert_eq!(parse("target\n'=3\nT9\n", is_target).unwrap().ids, ["=3", "T9"]);
        assert_eq!(parse("tower,photos\nT1,=3\n", is_target).unwrap().ids, ["T1"]);
        assert!(
            parse("pole,photos\nT1,12\n", is_target).unwrap_err().to_string().contains("no header")
        );
        assert!(parse("T8\nT9\n", is_target).unwrap_err().to_string().contains("names no target"));
    }
}
