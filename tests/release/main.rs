//! What release 0.1.0 offered, and every later one must keep. The files in `0.1.0/` are never edited.

#[path = "0.1.0/plan_site.rs"]
mod example;
mod interfaces;
mod library;
mod program;
