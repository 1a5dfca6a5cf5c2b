//! The largest inputs accepted. `docs/limits.md` states them for users.

pub const FILE_BYTES: usize = 32 << 20;
/// A file of zones may be a whole country's.
pub const ZONE_FILE_BYTES: usize = 128 << 20;
pub const ZONE_FILE_NODES: usize = 8_000_000;
pub const ZONES_IN_A_FILE: usize = 200_000;
/// All that is unpacked from one archive.
pub const ARCHIVE_BYTES: usize = 256 << 20;
pub const ARCHIVE_FILES: usize = 5_000;
/// Lower, since the YAML parser needs far more memory for each byte.
pub const YAML_BYTES: usize = 4 << 20;
pub const CSV_LINE_BYTES: usize = 1 << 20;
/// Values in a YAML file, with its aliases expanded.
pub const YAML_VALUES: usize = 1_000_000;
/// Lists, maps or elements inside one another.
pub const NESTING: usize = 64;
pub const TARGETS: usize = 200_000;
/// Within the aircraft's reach.
pub const ZONES: usize = 1_000;
pub const ZONE_VERTICES: usize = 20_000;
/// Of the wires that are given apart from the targets.
pub const WIRE_VERTICES: usize = 1_000_000;
/// Values in a JSON file; tags and attributes in an XML file.
pub const NODES: usize = 4_000_000;
/// The XML parser compares each attribute of a tag with all the others.
pub const XML_ATTRIBUTES: usize = 200;
/// It also copies every prefix in scope for each tag that declares a namespace.
pub const XML_PREFIXES: usize = 32;
pub const XML_NAMESPACES: usize = 200_000;
pub const ID_BYTES: usize = 256;
pub const COORDINATE_M: f64 = 1e8;
pub const ALTITUDE_M: f64 = 10_000.0;
/// Any other figure, so that no sum or product overflows.
pub const QUANTITY: f64 = 1e12;
pub const THREADS: usize = 256;
pub const TIME_LIMIT_S: f64 = 1e7;
/// Under one pad's flights, and in a whole job.
pub const TERRAIN_FILES: usize = 64;
pub const JOB_TERRAIN_FILES: usize = 5_000;
/// Of the points, roads and areas that a crew may launch from.
pub const LAUNCH_SITE_VERTICES: usize = 2_000_000;
/// The places that are tried on them, or that are proposed.
pub const CANDIDATES: usize = 500_000;
/// The search keeps a bit for each.
pub const AIRCRAFT: usize = 64;
/// And as many chargers.
pub const PACKS: usize = 1_000;
pub const JOB_FILE_BYTES: usize = 1 << 30;
/// Ground farther than this from the depot is not read.
pub const TERRAIN_REACH_M: f64 = 100_000.0;
/// Heights that are kept for a site. More are pooled.
pub const TERRAIN_SAMPLES: usize = 36_000_000;
/// Samples along a side of one elevation file, and the size of one of its strips or tiles.
pub const GRID_SIDE: usize = 2_000_000;
pub const GRID_CHUNK_BYTES: usize = 128 << 20;
