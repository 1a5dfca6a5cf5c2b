//! What every path keeps to.

/// Places this close over the ground are joined directly, however low they are.
pub const NEIGHBOUR_M: f64 = 30.0;
/// A place this little below the transit height counts as at it.
pub const TRANSIT_TOLERANCE_M: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub struct PathRules {
    pub transit_m: f64,
    /// The distance to keep from the edges of zones.
    pub margin_m: f64,
    /// Kept beyond the margin, since an aircraft strays from its line.
    pub tracking_error_m: f64,
    /// How far inside a turn the aircraft may pass.
    pub corner_cut_m: f64,
    /// The extra distance that it pays to fly for a turn fewer.
    pub turn_worth_m: f64,
}
