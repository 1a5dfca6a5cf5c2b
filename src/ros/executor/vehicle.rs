//! The aircraft, in the plan's frame: what it reports, and the commands that it gets.

use nalgebra::{Isometry3, Translation3, UnitQuaternion, Vector3};
use r2r::QosProfile;
use r2r::geometry_msgs::msg::{
    PointStamped, Pose, Transform, TransformStamped, Twist, TwistStamped,
};
use r2r::std_msgs::msg::{Bool, Empty};

use super::mavros::Mavros;
use super::sensors::{Motion, Sensors};
use super::transforms::Transforms;
use crate::flight::pilot::{Command, Limits, Progress};
use crate::flight::{Itinerary, Odometry, Stop};
use crate::model::Coordinates;
use crate::ros::convert;
use crate::ros::node::{Clock, Fallible, LATCHED, Node, Publisher};
use crate::ros::parameters::Parameters;
use crate::world::LocalFrame;

/// Lower than this and still, it may be on the ground, where it needs a battery level before all else.
const MAYBE_GROUND_M: f64 = 4.0;

enum Twists {
    Plain(Publisher<Twist>),
    Stamped(Publisher<TwistStamped>),
}

pub struct Vehicle {
    /// The name of the plan's frame, or of a job's. Empty while it is not known.
    pub plan_frame: String,
    /// The height that the odometry gives on the pad.
    pub ground_m: f64,
    /// In a job, what turns the frame of the present stop into the job's.
    placement: Option<Isometry3<f64>>,
    /// Where the plan's own points are on Earth, if MAVROS is there to place the aircraft too.
    on_earth: Option<LocalFrame>,
    mavros: Option<Mavros>,
    clock: Clock,
    sensors: Sensors,
    transforms: Transforms,
    twists: Twists,
    enable: Publisher<Bool>,
    recording: Publisher<Bool>,
    look_at: Publisher<PointStamped>,
    photo: Publisher<Empty>,
    is_in_world_frame: bool,
    streams_always: bool,
    /// Replaces the odometry's own `frame_id`, unless it is empty.
    odom_frame: String,
    base_frame: String,
    publishes_tf: bool,
    last: Option<Command>,
}

impl Vehicle {
    pub fn new(node: &mut Node, parameters: &Parameters) -> Fallible<Self> {
        let topic = parameters.text("cmd_vel_topic");
        let twists = match parameters.flag("cmd_vel_stamped") {
            true => Twists::Stamped(node.publisher(&topic, QosProfile::default())?),
            false => Twists::Plain(node.publisher(&topic, QosProfile::default())?),
        };
        let mavros = match parameters.text("mavros_namespace").as_str() {
            "" => None,
            namespace => Some(Mavros::new(node, namespace)?),
        };
        Ok(Self {
            plan_frame: String::new(),
            ground_m: 0.0,
            placement: None,
            on_earth: None,
            mavros,
            clock: node.clock(),
            sensors: Sensors::new(node, parameters)?,
            transforms: Transforms::new(node)?,
            twists,
            enable: node.publisher("enable", LATCHED)?,
            recording: node.publisher("recording", LATCHED)?,
            look_at: node.publisher("look_at", QosProfile::default())?,
            photo: node.publisher("photo", QosProfile::default())?,
            is_in_world_frame: parameters.text("cmd_vel_frame") == "world",
            streams_always: parameters.flag("stream_before_takeoff"),
            odom_frame: parameters.text("odom_frame"),
            base_frame: parameters.text("base_frame"),
            publishes_tf: parameters.flag("publish_tf"),
            last: None,
        })
    }

    pub fn use_frame_of(&mut self, progress: &Progress, itinerary: Option<&Itinerary>) {
        self.plan_frame.clone_from(&progress.frame_id);
        let stop =
            itinerary.zip(progress.stage.as_ref()).and_then(|(job, stage)| job.stop_of(stage));
        self.placement = stop.map(Stop::placement);
        let origin = match progress.site.coordinates {
            Coordinates::Wgs84 => progress.site.depot,
            Coordinates::Local => progress.site.origin,
        };
        self.on_earth =
            origin.filter(|_| self.mavros.is_some()).map(|origin| LocalFrame { origin });
    }

    /// Call it before each use of the telemetry.
    pub fn tend(&mut self, limits: &Limits) {
        let (now_s, has_battery) = (self.now_s(), self.has_fresh_battery(limits));
        let Some(mavros) = &mut self.mavros else { return };
        let motion = self.sensors.motion.borrow().clone();
        let motion =
            motion.filter(|motion| now_s - motion.odometry.at_s <= limits.odometry_timeout_s);
        mavros.tend(now_s, motion.as_ref(), has_battery && motion.is_some());
    }

    /// A topic of MAVROS's own that has nothing to say.
    pub fn missing_topic(&self) -> Option<String> {
        self.mavros.as_ref()?.missing_topic(self.now_s(), self.on_earth.is_some())
    }

    /// The autopilot's origin cannot be compared with the plan's.
    pub fn is_origin_unchecked(&self) -> bool {
        self.mavros.is_some() && self.on_earth.is_none()
    }

    /// What turns a point of the plan into one in the frame that `plan_frame` names.
    pub fn to_named_frame(&self) -> Isometry3<f64> {
        match self.placement {
            Some(placement) => placement * Translation3::new(0.0, 0.0, self.ground_m),
            None => Isometry3::identity(),
        }
    }

    pub fn now_s(&self) -> f64 {
        self.clock.now().as_secs_f64()
    }

    pub async fn next_odometry(&mut self) {
        self.sensors.motion.changed().await.ok();
    }

    /// With what turns its frame into the plan's, if that is known.
    fn motion(&self) -> Option<(Motion, Option<Isometry3<f64>>)> {
        let mut motion = self.sensors.motion.borrow().clone()?;
        if !self.odom_frame.is_empty() {
            motion.frame_id.clone_from(&self.odom_frame);
        }
        if let (Some(mavros), Some(frame)) = (&self.mavros, self.on_earth) {
            let to_stop = Translation3::from(mavros.origin_in(frame)?.push(0.0));
            return Some((motion, Some(self.placement.unwrap_or_default() * to_stop)));
        }
        let is_unnamed = motion.frame_id.is_empty() || self.plan_frame.is_empty();
        let to_plan = match is_unnamed {
            true => Some(Isometry3::identity()),
            false => self.transforms.between(&motion.frame_id, &self.plan_frame),
        };
        Some((motion, to_plan))
    }

    /// From the odometry's frame to that of the plan's own points.
    fn to_stop(&self, to_plan: Option<Isometry3<f64>>) -> Isometry3<f64> {
        self.placement.unwrap_or_default().inverse() * to_plan.unwrap_or_default()
    }

    /// The odometry's frame, if it is not the plan's and no transform joins the two.
    pub fn foreign_frame(&self) -> Option<String> {
        self.motion().filter(|(_, to_plan)| to_plan.is_none()).map(|(motion, _)| motion.frame_id)
    }

    /// With the attitude.
    pub fn odometry(&self) -> Option<(Odometry, UnitQuaternion<f64>)> {
        let (Motion { odometry, attitude, .. }, to_plan) = self.motion()?;
        let to_plan = self.to_stop(to_plan);
        let attitude = to_plan.rotation * attitude;
        let odometry = Odometry {
            position: to_plan * odometry.position,
            velocity: to_plan * odometry.velocity,
            yaw_rad: attitude.euler_angles().2,
            is_landed: self.sensors.landed.borrow().as_ref().map(|landed| landed.data),
            ..odometry
        };
        let odometry = match &self.mavros {
            Some(mavros) => mavros.describe(self.now_s(), odometry, self.on_earth.is_some()),
            None => odometry,
        };
        Some((odometry, attitude))
    }

    pub fn battery(&self) -> Option<(f64, f64)> {
        *self.sensors.battery.borrow()
    }

    fn has_fresh_battery(&self, limits: &Limits) -> bool {
        self.battery().is_some_and(|(at_s, _)| self.now_s() - at_s <= limits.battery_timeout_s)
    }

    /// The odometry, if it is fresh. On the ground the battery level must be fresh too.
    pub fn fresh(&self, limits: &Limits) -> Option<Odometry> {
        if self.missing_topic().is_some() {
            return None;
        }
        let has_battery = self.has_fresh_battery(limits);
        self.odometry().map(|heard| heard.0).filter(|odometry| {
            self.now_s() - odometry.at_s <= limits.odometry_timeout_s
                && (has_battery || !odometry.is_on_ground(MAYBE_GROUND_M))
        })
    }

    pub fn command(&mut self, command: Command) {
        if let Some(data) =
            command.motors.filter(|_| self.last.map(|last| last.motors) != Some(command.motors))
        {
            self.enable.publish(&Bool { data });
        }
        if self.last.map(|last| last.recording) != Some(command.recording) {
            self.recording.publish(&Bool { data: command.recording });
        }
        if let Some(subject) = command.look_at {
            let (header, point) = (
                self.clock.header(&self.plan_frame),
                convert::point((self.to_named_frame() * subject).into()),
            );
            self.look_at.publish(&PointStamped { header, point });
        }
        if command.takes_photo {
            self.photo.publish(&Empty {});
        }
        self.last = Some(command);
        if let Some(mavros) = &self.mavros {
            mavros.carry_out(self.now_s(), command.intent);
        }
        // gz-sim starts the rotors on the first twist, and PX4 wants twists before it leaves the ground.
        if let Some(velocity) = command.velocity.or(self.streams_always.then(Vector3::zeros)) {
            self.send(velocity, command.yaw_rate_rps);
        }
    }

    /// For the time without a mission.
    pub fn idle(&self) {
        if self.streams_always {
            self.send(Vector3::zeros(), 0.0);
        }
    }

    fn send(&self, velocity: Vector3<f64>, yaw_rate_rps: f64) {
        if self.mavros.as_ref().is_some_and(|mavros| !mavros.takes_velocity(self.now_s())) {
            return;
        }
        let Some((motion, to_plan)) = self.motion() else { return };
        let in_odometry = self.to_stop(to_plan).inverse() * velocity;
        let (linear, frame_id) = match self.is_in_world_frame {
            true => (in_odometry, &motion.frame_id),
            false => (motion.attitude.inverse() * in_odometry, &self.base_frame),
        };
        let twist = Twist {
            linear: convert::vector(linear),
            angular: convert::vector(Vector3::z() * yaw_rate_rps),
        };
        match &self.twists {
            Twists::Plain(publisher) => publisher.publish(&twist),
            Twists::Stamped(publisher) => {
                publisher.publish(&TwistStamped { header: self.clock.header(frame_id), twist })
            }
        }
    }

    /// In the frame that `plan_frame` names.
    pub fn pose(&self) -> Option<Pose> {
        let (odometry, attitude) = self.odometry()?;
        let pose = Isometry3::from_parts(odometry.position.into(), attitude);
        Some(convert::pose(self.placement.unwrap_or_default() * pose))
    }

    pub fn publish_transform(&self) {
        let known = self.pose().filter(|_| self.publishes_tf && !self.plan_frame.is_empty());
        let Some(Pose { position, orientation }) = known else { return };
        let translation = convert::vector(Vector3::new(position.x, position.y, position.z));
        self.transforms.publish(TransformStamped {
            header: self.clock.header(&self.plan_frame),
            child_frame_id: self.base_frame.clone(),
            transform: Transform { translation, rotation: orientation },
        });
    }
}
