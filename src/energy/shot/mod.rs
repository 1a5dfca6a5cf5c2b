//! Where the camera goes for an aimed shot.

mod framer;
mod framing;
mod passes;

pub use framer::Framer;
pub use framing::{Framing, Pass, Shift};
