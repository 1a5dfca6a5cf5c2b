//! The session against an autopilot that is told what to say.

use nalgebra::{Point3, Vector3};

use super::*;
use crate::flight::dispatch::Progress;
use crate::flight::itinerary::{Itinerary, Stop};
use crate::flight::{Assignment, Briefing, EventKind};
use crate::formats::stored::bridge;
use crate::{Autopilot, Options, Scenario, Shape, Site, Target, Uav, Zone, plan};

const POLICY: Policy = Policy {
    uploads_fence: true,
    sends_home: false,
    critical: 0.07,
    sorties_flown: 0,
    is_in_fleet: false,
};
const STEP_S: f64 = 0.2;

struct Rig {
    session: Session,
    scenario: Scenario,
    now_s: f64,
    heartbeat: Heartbeat,
    at: Point3<f64>,
    battery: f64,
    said: MissionState,
    orders: Vec<Order>,
}

/// Two sorties of two targets, by storage, with a shed on the straight way home from the first two.
fn rig(autopilot: Autopilot, policy: Policy, record_s: f64) -> Rig {
    rig_with(autopilot, policy, record_s, |_, _| {})
}

fn rig_with(
    autopilot: Autopilot,
    policy: Policy,
    record_s: f64,
    change: impl Fn(&mut Site, &mut Uav),
) -> Rig {
    let places =
        [("a", [200.0, 0.0]), ("b", [200.0, 25.0]), ("c", [-90.0, 0.0]), ("d", [-90.0, 25.0])];
    let mut site = Site {
        origin: Some([47.4, 8.5]),
        zones: vec![Zone::no_fly("shed", Shape::Circle([100.0, 5.0], 20.0))],
        ..Site::local([0.0; 2], places.map(|(id, at)| Target::new(id, at, record_s)).into())
    };
    let mut uav = Uav { storage_s: Some(20.0), ..Uav::new(4000.0, 10.0) };
    change(&mut site, &mut uav);
    let scenario = Scenario::new(&site, &uav).unwrap();
    let plan =
        plan(&scenario, &Options { iterations: Some(50), ..Options::default() }).unwrap().plan;
    let mut session = Session::new(policy, None).unwrap();
    let briefing = Briefing { site, uav, start: None };
    session.offer(Ok(Assignment {
        plan_id: "1".into(),
        briefing,
        plan,
        done: Vec::new(),
        is_background: false,
    }));
    let heartbeat = Heartbeat {
        autopilot: Some(autopilot),
        is_armed: false,
        is_booting: false,
        mode: Mode::Mission,
    };
    let (at, said) = (Point3::origin(), MissionState::default());
    Rig { session, scenario, now_s: 0.0, heartbeat, at, battery: 1.0, said, orders: Vec::new() }
}

impl Rig {
    fn say(&mut self, report: Report) {
        self.session.hear(self.now_s, &report);
    }

    fn run(&mut self, duration_s: f64) -> Status {
        for _ in 0..(duration_s / STEP_S).round() as usize {
            self.now_s += STEP_S;
            let place = self.scenario.frame.unwrap().to_geographic(self.at.xy());
            let (above_home_m, velocity) = (self.at.z, Vector3::zeros());
            let fix = Fix {
                at_s: self.now_s,
                place,
                above_home_m,
                above_sea_m: above_home_m + 400.0,
                velocity,
                yaw_rad: 0.0,
            };
            let battery = Report::Battery { pack: String::new(), level: self.battery };
            for report in [
                Report::Heartbeat(self.heartbeat),
                Report::Position(fix),
                battery,
                Report::Mission(self.said),
            ] {
                self.say(report);
            }
            self.session.step(self.now_s);
            self.session
                .take_replan()
                .iter()
                .for_each(|asked| self.session.answer(asked, Err("none".into())));
            for order in std::mem::take(&mut self.session.orders) {
                if let Order::Install { mission, .. } = &order {
                    let checksums = Some([self.orders.len() as u32 + 1, 0]);
                    self.said = MissionState {
                        item: 0,
                        count: Some(mission.len()),
                        is_valid: Some(true),
                        checksums,
                    };
                    self.say(Report::Mission(self.said));
                    self.session.installed(self.now_s, Ok(()));
                }
                self.orders.push(order);
            }
        }
        self.session.status()
    }

    fn arm(&mut self) {
        assert_eq!(self.run(5.0).state, State::Ready, "{}", self.session.message);
        (self.heartbeat.is_armed, self.heartbeat.mode, self.at.z) = (true, Mode::Mission, 30.0);
        self.run(1.0);
    }

    /// Stops at the target of a take, starts its video and stays. Returns the target's id.
    fn start_video(&mut self, take: usize, stay_s: f64) -> String {
        let take = self.session.aboard().unwrap().mission.takes[take].clone();
        (self.at, self.said.item) = (take.track[0], take.start_item - 1);
        self.run(1.0);
        self.say(Report::Reached(take.start_item));
        self.said.item = take.start_item + 1;
        self.run(stay_s);
        take.target_id
    }

    fn film(&mut self, take: usize, stay_s: f64) -> String {
        let id = self.start_video(take, stay_s);
        self.said.item += 2;
        self.run(STEP_S);
        id
    }

    fn land(&mut self) -> Status {
        (self.heartbeat.is_armed, self.at) = (false, Point3::origin());
        self.run(1.0)
    }

    fn aboard(&self) -> &[String] {
        &self.session.aboard().unwrap().sortie.target_ids
    }
}

#[test]
fn ready_waits_for_what_is_missing_and_comes_by_itself() {
    type Spoil = fn(&mut Rig, bool);
    let cases: [(Spoil, &str); 4] = [
        (|rig, bad| rig.at.x = if bad { 1000.0 } else { 0.0 }, "about 1000 m away"),
        (|rig, bad| rig.battery = if bad { 0.3 } else { 1.0 }, "at 30 %"),
        (|rig, bad| rig.heartbeat.is_booting = bad, "finish booting"),
        (|rig, bad| rig.said.is_valid = Some(!bad), "rejects"),
    ];
    for (spoil, words) in cases {
        let mut rig = rig(Autopilot::Px4, POLICY, 10.0);
        assert_eq!(rig.run(5.0).state, State::Ready);
        spoil(&mut rig, true);
        let status = rig.run(5.0);
        assert!(status.state == State::Waiting && status.message.contains(words), "{status:?}");
        spoil(&mut rig, false);
        assert_eq!(rig.run(5.0).state, State::Ready);
    }
}

#[test]
fn a_parameter_that_defeats_the_plan_is_a_warning_until_it_is_mended() {
    let mut rig = rig(Autopilot::ArduPilot, POLICY, 10.0);
    rig.run(5.0);
    assert!(rig.orders.contains(&Order::ReadParameter("FENCE_TYPE")));
    assert!(rig.run(10.0).warnings[0].contains("does not answer for FS_THR_ENABLE"));
    // As ArduCopter 4.7 names them.
    for parameter in rig.session.aboard().unwrap().parameters.clone() {
        let (name, factor) = parameter.names().last().unwrap();
        rig.say(Report::Parameter { name: name.into(), value: parameter.value / factor });
    }
    for (name, value, warnings) in [
        ("FENCE_TYPE", 7.0, 1),
        ("FENCE_TYPE", 5.0, 0),
        ("RTL_ALT_M", 15.0, 1),
        ("RTL_ALT_M", 30.0, 0),
    ] {
        rig.say(Report::Parameter { name: name.into(), value });
        let status = rig.run(1.0);
        assert_eq!((status.state, status.warnings.len()), (State::Ready, warnings), "{status:?}");
    }
}

#[test]
fn a_home_at_another_height_than_the_plan_s_is_a_warning() {
    for (elevation_m, is_warned) in [(405.0, false), (450.0, true)] {
        let mut rig =
            rig_with(Autopilot::Px4, POLICY, 10.0, |site, _| site.elevation_m = Some(elevation_m));
        assert_eq!(rig.run(5.0).warnings.concat().contains("about 50 m below"), is_warned);
    }
}

#[test]
fn the_mission_suits_the_autopilot_that_is_there_and_still_does_after_a_restart() {
    for (planned_for, there) in
        [(None, Autopilot::ArduPilot), (Some(Autopilot::ArduPilot), Autopilot::Px4)]
    {
        let mut rig = rig_with(there, POLICY, 10.0, |_, uav| uav.autopilot = planned_for);
        rig.arm();
        let items = &rig.session.aboard().unwrap().mission.items;
        assert_eq!(items.iter().any(|item| item.command == 188), there == Autopilot::ArduPilot);
        rig.session = Session::new(POLICY, rig.session.job().cloned()).unwrap();
        rig.run(2.0);
        rig.film(0, 11.0);
        assert_eq!(rig.land().filmed_count, 1);
    }
}

#[test]
fn a_return_along_the_mission_films_nothing_on_its_way() {
    let mut rig = rig(Autopilot::Px4, POLICY, 0.0);
    rig.arm();
    rig.film(0, 1.0);
    rig.heartbeat.mode = Mode::Returning;
    rig.film(1, 1.0);
    assert_eq!(rig.land().filmed_count, 1);
}

#[test]
fn it_lets_go_of_an_aircraft_that_does_not_get_home_in_time() {
    let mut rig = rig(Autopilot::Px4, Policy { sends_home: true, ..POLICY }, 10.0);
    rig.arm();
    rig.start_video(0, 2.0);
    rig.battery = 0.3;
    rig.run(2.0);
    rig.heartbeat.mode = Mode::Guided;
    rig.run(STEP_S);
    rig.say(Report::Obeyed);
    assert!(!rig.run(15.0).message.contains("no longer leading"));
    assert!(rig.run(60.0).message.contains("not reached the next point in time"));
}

#[test]
fn a_replaced_mission_is_noticed_and_nothing_of_it_counts() {
    let mut rig = rig(Autopilot::Px4, POLICY, 10.0);
    rig.run(5.0);
    rig.said.checksums = Some([99, 0]);
    assert_eq!(rig.run(1.0).state, State::Failed);
    assert!(rig.session.confirm_swap());
    rig.arm();
    rig.said.checksums = Some([98, 0]);
    rig.film(0, 11.0);
    assert_eq!(rig.land().filmed_count, 0);
}

#[test]
fn a_target_counts_only_at_its_place_for_its_time_with_the_video_started() {
    type Flown = fn(&mut Rig);
    let cases: [(Flown, usize); 5] = [
        (|rig| _ = rig.film(0, 9.8), 1),
        (|rig| _ = rig.film(0, 1.0), 0),
        (
            |rig| {
                rig.start_video(0, 3.0);
                rig.at.z += 5.0;
                rig.run(10.0);
            },
            0,
        ),
        // Resumed in the hold, as after a reboot.
        (
            |rig| {
                let take = rig.session.aboard().unwrap().mission.takes[0].clone();
                (rig.at, rig.said.item) = (take.track[0], take.start_item + 1);
                rig.run(11.0);
                rig.say(Report::Reached(take.stop_item));
            },
            0,
        ),
        // Every item is reported, and the aircraft is elsewhere.
        (
            |rig| {
                for item in 0..rig.said.count.unwrap() {
                    rig.said.item = item;
                    rig.run(11.0);
                    rig.say(Report::Reached(item));
                }
            },
            0,
        ),
    ];
    for (autopilot, (fly, count)) in
        cases.iter().flat_map(|case| [(Autopilot::Px4, case), (Autopilot::ArduPilot, case)])
    {
        let mut rig = rig(autopilot, POLICY, 10.0);
        rig.arm();
        fly(&mut rig);
        assert_eq!(rig.land().filmed_count, *count);
    }
}

#[test]
fn a_video_of_no_length_counts() {
    let mut rig = rig(Autopilot::Px4, POLICY, 0.0);
    rig.arm();
    (0..4).for_each(|take| _ = rig.film(take, 0.0));
    assert_eq!(rig.land().state, State::Finished);
    assert!(rig.orders.contains(&Order::ClearMission));
}

#[test]
fn after_a_return_only_the_rest_goes_up_and_the_camera_is_stopped_on_the_ground() {
    let mut rig = rig(Autopilot::ArduPilot, POLICY, 10.0);
    rig.arm();
    rig.film(0, 10.0);
    let cut = rig.start_video(1, 2.0);
    (rig.heartbeat.mode, rig.at.x) = (Mode::Returning, 150.0);
    assert!(
        rig.run(1.0).message.contains("still recording")
            && !rig.orders.contains(&Order::StopCamera)
    );
    assert_eq!(rig.land().state, State::SwapNeeded);
    assert!(rig.orders.contains(&Order::StopCamera));

    let stored = bridge::parse(bridge::write(rig.session.job().unwrap()).unwrap().as_bytes());
    rig.session = Session::new(POLICY, Some(stored.unwrap())).unwrap();
    assert!(rig.session.confirm_swap());
    rig.arm();
    assert_eq!((rig.aboard(), rig.session.status().sortie), (&[cut][..], 2));
}

#[test]
fn a_lost_upload_is_tried_again_and_a_refused_one_fails() {
    let mut rig = rig(Autopilot::ArduPilot, POLICY, 10.0);
    rig.say(Report::Heartbeat(rig.heartbeat));
    for (now_s, fault, state) in [
        (0.0, Fault::Lost("off".into()), State::Waiting),
        (2.0, Fault::Refused("NO_SPACE".into()), State::Failed),
    ] {
        rig.session.step(now_s);
        assert_eq!(rig.session.status().state, State::Uploading);
        rig.session.installed(now_s, Err(fault));
        assert_eq!(rig.session.status().state, state);
    }
}

#[test]
fn in_a_fleet_an_order_that_the_autopilot_refuses_goes_back_to_the_dispatcher() {
    let mut rig = rig(Autopilot::ArduPilot, Policy { is_in_fleet: true, ..POLICY }, 10.0);
    let job = rig.session.job().unwrap();
    let stop = Stop {
        site_id: "depot".into(),
        plan_id: "2".into(),
        briefing: job.briefing.clone(),
        plan: job.plan.clone(),
        origin: [0.0; 3],
        turn_rad: 0.0,
        begins_with_swap: false,
    };
    let itinerary = Itinerary {
        job_id: "order".into(),
        frame_id: "map".into(),
        planned_s: 1.0,
        stops: vec![stop],
        skipped: Vec::new(),
        deferred: Vec::new(),
    };
    assert!(rig.session.offer_itinerary(Ok(itinerary), |_| Ok(())));
    rig.session.give_up_failed_order();
    assert_eq!(rig.run(5.0).state, State::Ready);
    assert_eq!(rig.session.report().unwrap().progress, Progress::Pending);

    rig.session.installed(rig.now_s, Err(Fault::Refused("NO_SPACE".into())));
    rig.session.give_up_failed_order();
    let report = rig.session.report().unwrap();
    assert!(report.progress == Progress::Failed && report.message.contains("NO_SPACE"));
    // The others now fly its targets, so a swap must not bring them back.
    assert!(rig.session.confirm_swap());
    assert_eq!(rig.run(5.0).state, State::Finished);
}

#[test]
fn a_low_battery_is_a_warning_unless_it_may_send_the_aircraft_home_round_the_zones() {
    for sends_home in [false, true] {
        let mut rig = rig(Autopilot::Px4, Policy { sends_home, ..POLICY }, 10.0);
        rig.arm();
        rig.start_video(0, 2.0);
        rig.orders.clear();
        rig.battery = 0.3;
        let message = rig.run(2.0).message;
        rig.orders.retain(|order| !matches!(order, Order::Stream(_)));
        if !sends_home {
            assert!(message.contains("return now") && rig.orders.is_empty(), "{message}");
            continue;
        }
        assert_eq!(rig.orders[0], Order::StopCamera);
        rig.heartbeat.mode = Mode::Guided;
        while let Some(&Order::FlyTo { place, above_sea_m, .. }) =
            rig.orders.iter().rfind(|it| !matches!(it, Order::Stream(_)))
        {
            let to = rig.scenario.frame.unwrap().to_local(place);
            assert!(
                rig.scenario.areas[0].clearance_m(rig.at.xy(), to) > 10.0 && above_sea_m == 430.0
            );
            rig.say(Report::Obeyed);
            rig.at = to.coords.push(30.0).into();
            rig.run(STEP_S);
        }
        assert!(rig.orders.contains(&Order::Land) && rig.at.xy().coords.norm() < 0.01);
        assert!(rig.session.events.iter().any(|event| event.kind == EventKind::TurnedBack));
    }
}

#[test]
fn it_gives_way_to_a_pilot_who_changes_the_mode() {
    let mut rig = rig(Autopilot::Px4, Policy { sends_home: true, ..POLICY }, 10.0);
    rig.arm();
    rig.battery = 0.3;
    rig.start_video(0, 2.0);
    rig.heartbeat.mode = Mode::Other;
    rig.run(STEP_S);
    rig.orders.clear();
    assert!(rig.run(20.0).message.contains("no longer leading"));
    assert!(rig.orders.iter().all(|order| matches!(order, Order::Stream(_))));
}
