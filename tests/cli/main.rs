//! Runs the real `sortie` program.

mod bounds;
mod cases;
mod docs;
mod flags;
mod fleet;
mod heights;
mod inputs;
mod jobs;
mod limits;
mod outputs;
mod pictures;
mod plan;
mod priorities;
mod reference;
mod registers;
mod saved;
mod settings;
mod sight;
mod sites;
mod stored;
mod studies;
mod support;
mod zones;
