//! What each release offered, and every later one must keep. The files in a release's folder are never edited.

#[path = "0.1.0/plan_site.rs"]
mod example;
mod interfaces;
mod library;
mod program;
mod stored;

const RELEASES: [&str; 3] = ["0.1.0", "0.2.0", "0.3.0"];

/// A file of the repository, by its path from the root.
fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
