//! Plans and studies, for people to read.

pub mod html;
pub mod palette;
pub mod picture;
pub mod preflight;
pub mod summary;
pub mod table;
pub mod template;
pub mod timeline;
