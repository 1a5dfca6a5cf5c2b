//! The camera and its gimbal: what is in the picture, and how fine it is.

use std::f64::consts::TAU;

use super::autopilot::Autopilot;
use super::range::Range;
use super::uav::Uav;
use crate::error::{ErrorKind, Result};

/// A usual wide camera that films 4K, and takes stills of 12 megapixels.
const DEFAULT_HFOV_DEG: f64 = 70.0;
const DEFAULT_VFOV_DEG: f64 = 43.0;
const DEFAULT_VIDEO_WIDTH_PX: u32 = 3840;
const DEFAULT_PHOTO_WIDTH_PX: u32 = 4000;
const DEFAULT_GIMBAL_DOWN_DEG: f64 = 90.0;
const DEFAULT_GIMBAL_UP_DEG: f64 = 30.0;
/// No route of DJI's or Litchi's may ask for more, whatever the gimbal can do.
const DJI_GIMBAL_UP_DEG: f64 = 30.0;
const RIM_POINTS: u32 = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub hfov_deg: f64,
    pub vfov_deg: f64,
    /// How far the gimbal tilts below and above the horizon.
    pub gimbal_down_deg: f64,
    pub gimbal_up_deg: f64,
    pub video_width_px: u32,
    pub photo_width_px: u32,
}

/// What a picture should hold: an upright cylinder, and for a turbine the ball that its rotor sweeps.
#[derive(Clone, Copy, Debug)]
pub struct Figure {
    pub low_m: f64,
    pub high_m: f64,
    pub radius_m: f64,
    /// The height of its centre, and its radius.
    pub ball_m: Option<(f64, f64)>,
}

/// Where a camera is and what it looks at, in the upright plane through both.
#[derive(Clone, Copy, Debug)]
pub struct View {
    pub standoff_m: f64,
    pub camera_m: f64,
    pub subject_m: f64,
}

impl View {
    /// Negative downward.
    pub fn pitch_rad(&self) -> f64 {
        (self.subject_m - self.camera_m).atan2(self.standoff_m)
    }
}

impl Camera {
    pub fn new(uav: &Uav) -> Result<Self> {
        let check =
            |range: Range, name, value| range.check_optional(ErrorKind::InvalidUav, name, value);
        let (angles, tilts, widths) = (Range(1.0, 170.0), Range(0.0, 90.0), Range(16.0, 1e6));
        check(widths, "video_width_px", uav.video_width_px.map(f64::from))?;
        check(widths, "photo_width_px", uav.photo_width_px.map(f64::from))?;
        let hfov_deg = check(angles, "camera_hfov_deg", uav.camera_hfov_deg)?;
        let vfov_deg = check(angles, "camera_vfov_deg", uav.camera_vfov_deg)?;
        // One angle alone is taken to be that of a picture of the usual shape.
        let shape = half_tan(DEFAULT_VFOV_DEG) / half_tan(DEFAULT_HFOV_DEG);
        let scaled = |angle_deg: f64, by: f64| 2.0 * (half_tan(angle_deg) * by).atan().to_degrees();
        let up_deg =
            check(tilts, "gimbal_up_deg", uav.gimbal_up_deg)?.unwrap_or(DEFAULT_GIMBAL_UP_DEG);
        let is_dji = uav.autopilot == Some(Autopilot::Dji) || uav.dji_model.is_some();
        Ok(Self {
            hfov_deg: hfov_deg
                .or(vfov_deg.map(|deg| scaled(deg, 1.0 / shape)))
                .unwrap_or(DEFAULT_HFOV_DEG),
            vfov_deg: vfov_deg
                .or(hfov_deg.map(|deg| scaled(deg, shape)))
                .unwrap_or(DEFAULT_VFOV_DEG),
            gimbal_down_deg: check(tilts, "gimbal_down_deg", uav.gimbal_down_deg)?
                .unwrap_or(DEFAULT_GIMBAL_DOWN_DEG),
            gimbal_up_deg: if is_dji { up_deg.min(DJI_GIMBAL_UP_DEG) } else { up_deg },
            video_width_px: uav.video_width_px.unwrap_or(DEFAULT_VIDEO_WIDTH_PX),
            photo_width_px: uav.photo_width_px.unwrap_or(DEFAULT_PHOTO_WIDTH_PX),
        })
    }

    /// The lowest and the highest camera from which the gimbal reaches a subject.
    pub fn heights_in_range_m(&self, standoff_m: f64, subject_m: f64) -> [f64; 2] {
        let [up, down] =
            [self.gimbal_up_deg, self.gimbal_down_deg].map(|deg| deg.to_radians().tan());
        [subject_m - standoff_m * up, subject_m + standoff_m * down]
    }

    pub fn can_tilt_to(&self, view: View) -> bool {
        const ROUNDING_DEG: f64 = 0.01;
        let pitch_deg = view.pitch_rad().to_degrees();
        -self.gimbal_down_deg - ROUNDING_DEG <= pitch_deg
            && pitch_deg <= self.gimbal_up_deg + ROUNDING_DEG
    }

    /// How far a figure reaches from the middle of the picture towards an edge. Above 1 it is cut off.
    pub fn fill(&self, view: View, figure: &Figure) -> f64 {
        let (sin, cos) = view.pitch_rad().sin_cos();
        let share = |ahead_m: f64, aside_m: f64, up_m: f64| {
            let depth_m = (ahead_m * cos + up_m * sin).max(f64::MIN_POSITIVE);
            let upward = (up_m * cos - ahead_m * sin).abs() / half_tan(self.vfov_deg);
            upward.max(aside_m.abs() / half_tan(self.hfov_deg)) / depth_m
        };
        let mut most = 0.0_f64;
        for step in 0..RIM_POINTS {
            let (across, along) = (TAU * f64::from(step) / f64::from(RIM_POINTS)).sin_cos();
            let (ahead_m, aside_m) =
                (view.standoff_m + along * figure.radius_m, across * figure.radius_m);
            for height_m in [figure.low_m, figure.high_m] {
                most = most.max(share(ahead_m, aside_m, height_m - view.camera_m));
            }
            let Some((centre_m, radius_m)) = figure.ball_m else { continue };
            // The ball's outline is a circle round the line of sight to its centre.
            let (up_m, distance_m) =
                (centre_m - view.camera_m, (centre_m - view.camera_m).hypot(view.standoff_m));
            let spread = (radius_m / distance_m).min(0.99).asin().tan();
            most = most.max(share(
                view.standoff_m - along * spread * up_m,
                across * spread * distance_m,
                up_m + along * spread * view.standoff_m,
            ));
        }
        most
    }

    /// At the middle of a picture of something this far away.
    pub fn mm_per_px(&self, distance_m: f64, is_photo: bool) -> f64 {
        let width_px = if is_photo { self.photo_width_px } else { self.video_width_px };
        2000.0 * distance_m * half_tan(self.hfov_deg) / f64::from(width_px)
    }
}

fn half_tan(angle_deg: f64) -> f64 {
    (angle_deg / 2.0).to_radians().tan()
}
