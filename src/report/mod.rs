//! Plans and studies, for people to read.

pub mod date;
pub mod html;
pub mod job;
mod map;
pub mod outlines;
pub mod palette;
pub mod picture;
pub mod preflight;
pub mod sheet;
pub mod summary;
pub mod table;
pub mod template;
pub mod timeline;

/// The name of a sortie's files. It is padded, so that they sort in flying order, and holds no user's text.
pub fn sortie_stem(index: usize, count: usize) -> String {
    format!("sortie-{:0width$}", index + 1, width = count.to_string().len().max(2))
}
