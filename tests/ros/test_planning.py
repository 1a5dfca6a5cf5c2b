"""Inputs in, plans out."""

import itertools
import json
import math
import subprocess

import pytest
from action_msgs.msg import GoalStatus
from nav_msgs.msg import Path
from rclpy.qos import QoSProfile, qos_profile_sensor_data
from sortie_planner.action import PlanMission
from sortie_planner.msg import MissionPlan, TargetSet, UavResources, Waypoint, Zone
from sortie_planner.srv import CheckPlan
from stack import EXAMPLE, LATCHED, filmed, point, scattered, target, thesis, uav
from visualization_msgs.msg import Marker, MarkerArray

Code = PlanMission.Result


def test_default_goal_plans_the_thesis_scenario(planner):
    targets, resources = thesis()
    planner.publish(targets, resources)
    call = planner.send().finish()
    plan = call.result.plan
    assert (call.status, call.result.error_code) == (GoalStatus.STATUS_SUCCEEDED, Code.NONE)
    assert plan.total_cost_m < 1936.32
    assert filmed(plan) == sorted(t.id for t in targets.targets)

    by_id = {t.id: t for t in targets.targets}
    for sortie in plan.sorties:
        swap = [] if sortie is plan.sorties[-1] else [Waypoint.BATTERY_SWAP]
        records = [Waypoint.RECORD] * len(sortie.target_ids)
        assert [w.kind for w in sortie.waypoints] == [
            Waypoint.TAKEOFF,
            *records,
            Waypoint.TRANSIT,
            Waypoint.LAND,
            *swap,
        ]
        assert [w.hold_s for w in sortie.waypoints if w.target_id] == [by_id[i].record_s for i in sortie.target_ids]
        places = [targets.depot, *(by_id[i].position for i in sortie.target_ids), targets.depot]
        travel_m = sum(math.dist((a.x, a.y), (b.x, b.y)) for a, b in itertools.pairwise(places))
        assert sortie.cost_m == pytest.approx(travel_m + 1.5 * sortie.record_s)
        assert sortie.cost_m <= 200 and sortie.record_s <= 160

    # Subscribing only now shows that they are latched.
    plans, paths, markers = (
        planner.listen(MissionPlan, "mission_plan"),
        planner.listen(Path, "path"),
        planner.listen(MarkerArray, "markers"),
    )
    planner.until(lambda: plans and paths and markers)
    # As text, since an unknown latitude is NaN.
    assert repr(plans) == repr([plan])
    assert paths[0].header.frame_id == "map" and len(paths[0].poses) == 50 + 4 * len(plan.sorties)
    assert markers[0].markers[0].action == Marker.DELETEALL
    assert sum(m.type == Marker.LINE_STRIP for m in markers[0].markers) == len(plan.sorties)


def test_the_result_says_how_near_the_best_possible_the_plan_is(planner):
    planner.publish(*thesis())
    usual, longer = (planner.plan(iterations=1000, prove_s=prove_s).result for prove_s in (0.0, 1.0))
    assert 0 < usual.plan.cost_lower_bound_m < longer.plan.cost_lower_bound_m < 1916.36
    gap_percent = 100 * (longer.plan.total_cost_m / longer.plan.cost_lower_bound_m - 1)
    assert longer.optimality == f"at most {math.ceil(10 * gap_percent) / 10:.1f} % above the best possible"

    planner.publish(TargetSet(targets=[target("a", 100, 0, 5), target("b", 0, 100, 5)]), uav())
    result = planner.send(time_limit_s=600.0).finish().result
    assert (result.optimality, result.stop_reason) == ("optimal", "proven optimal")


def test_classic_feedback_is_numbered_and_ends_on_the_result(planner):
    planner.publish(*thesis())
    feedback = planner.plan(algorithm="gts-classic").whole_feedback()
    assert feedback[0].cost_m == pytest.approx(2094.26, abs=0.005)
    assert len(feedback) > 10
    assert [f.improvement for f in feedback] == list(range(1, len(feedback) + 1))
    assert all(a.cost_m > b.cost_m for a, b in itertools.pairwise(feedback))


def test_a_flood_of_improvements_is_thinned_and_the_numbers_show_it(stack):
    # The search finds about 80 a second and the node sends one, so even a very slow machine floods it.
    stack.start_planner(feedback_period_s=1.0, threads=1)
    stack.publish(*scattered(5000))
    call = stack.send(iterations=2_000_000)
    stack.until(lambda: call.feedback and call.feedback[-1].improvement > len(call.feedback))
    call.cancel()
    numbers = [f.improvement for f in call.finish().whole_feedback()]
    assert numbers == sorted(set(numbers)) and numbers[0] == 1 and numbers[-1] > 100


@pytest.mark.parametrize("node_first", [True, False])
@pytest.mark.parametrize(
    "qos", [LATCHED, QoSProfile(depth=10), qos_profile_sensor_data], ids=["latched", "plain", "best-effort"]
)
def test_any_publisher_started_at_any_time_is_heard(stack, qos, node_first):
    if node_first:
        stack.start_planner()
        stack.action(PlanMission, "plan_mission")
    publishers = stack.publisher(TargetSet, "targets", qos), stack.publisher(UavResources, "uav_resources", qos)

    def publish():
        for publisher, message in zip(publishers, scattered(5), strict=True):
            publisher.publish(message)

    if qos is LATCHED:
        publish()
    else:
        stack.node.create_timer(0.1, publish)
    if not node_first:
        stack.start_planner()
    assert len(filmed(stack.plan().result.plan)) == 5


def test_a_goal_keeps_its_snapshot_and_the_next_takes_the_new_inputs(planner):
    planner.publish(*scattered(30))
    first = planner.send(time_limit_s=1.0).under_way()
    planner.publish(*scattered(40))
    assert len(filmed(first.finish().result.plan)) == 30
    warm = planner.plan(warm_start=True)
    assert len(filmed(warm.result.plan)) == 40


def test_no_targets_gives_an_empty_plan(planner):
    planner.publish(TargetSet(), uav())
    call = planner.plan()
    assert (call.status, call.result.plan.sorties, call.result.plan.total_cost_m) == (
        GoalStatus.STATUS_SUCCEEDED,
        [],
        0.0,
    )


def test_figures_left_out_are_safe(planner):
    planner.publish(
        TargetSet(targets=[target("a", 100, 0, 50)]), UavResources(endurance_m=1000.0, cruise_speed_mps=10.0)
    )
    assert planner.plan().result.plan.total_cost_m == 200 + 50 * 10


def test_a_preset_brings_a_reserve_and_a_plan_without_one_warns(stack):
    process = stack.start_planner(stderr=subprocess.PIPE)
    stack.publish(TargetSet(targets=[target("a", 100, 0, 50)]))

    def planned(**fields):
        stack.publish(resources=UavResources(**fields))
        return stack.until(lambda: (r := stack.plan().result) and r.plan.resources == UavResources(**fields) and r.plan)

    bare = planned(endurance_m=9000.0, cruise_speed_mps=10.0)
    assert "no battery reserve" in bare.warnings[0]
    defaults = planned(endurance_m=9000.0, preset="defaults")
    assert defaults.warnings == [] and defaults.total_cost_m > bare.total_cost_m + 500
    slower, quicker = (planned(preset="x500", autopilot=name).sorties[0].duration_s for name in ("ardupilot", "px4"))
    assert quicker < slower <= planned(preset="x500").sorties[0].duration_s
    for fields, words in [
        ({"preset": "x50"}, "did you mean x500"),
        ({"preset": "x500", "autopilot": "betaflight"}, "px4, ardupilot or dji"),
        ({"preset": "defaults", "endurance_m": 1500.0}, "1125.0 m are usable"),
    ]:
        stack.publish(resources=UavResources(**fields))
        stack.until(lambda words=words: words in stack.plan().result.error_msg)
    process.terminate()
    assert "no battery reserve" in process.communicate(timeout=60)[1]


def test_bad_inputs_abort_with_their_cause_and_leave_the_published_plan(stack):
    stack.start_planner(input_wait_s=0.1)
    plans = stack.listen(MissionPlan, "mission_plan")

    def refused(code, *words, **goal):
        call = stack.plan(**goal)
        assert (call.status, call.result.error_code) == (GoalStatus.STATUS_ABORTED, code), call.result.error_msg
        assert all(word in call.result.error_msg for word in words), call.result.error_msg

    def publish(targets, resources):
        stack.publish(TargetSet(targets=targets), resources)
        stack.idle(0.2)

    refused(Code.MISSING_INPUT, "targets", "uav_resources")
    good = target("good", 10, 0, 5)
    publish([good], uav())
    stack.until(lambda: stack.plan().result.error_code != Code.MISSING_INPUT)
    refused(Code.UNKNOWN_ALGORITHM, "annealing", "gts-classic", algorithm="annealing")
    refused(Code.INVALID_GOAL, "time limit", time_limit_s=-1.0)
    refused(Code.INVALID_GOAL, "time limit", time_limit_s=math.nan)
    for targets, resources, code, words in [
        ([good, target("lost", math.nan, 0, 5)], uav(), Code.INVALID_TARGETS, ["lost", "NaN"]),
        ([target("a", 0, 0, -5), target("b", 0, 0, math.inf)], uav(), Code.INVALID_TARGETS, ['"a"', "negative", '"b"']),
        ([good, good], uav(), Code.DUPLICATE_ID, ["good"]),
        ([good], uav(endurance_m=-1), Code.INVALID_RESOURCES, ["endurance_m"]),
        ([good], uav(storage_s=math.nan), Code.INVALID_RESOURCES, ["storage_s"]),
        ([good], UavResources(), Code.INVALID_RESOURCES, ["endurance_m"]),
        (
            [good, target("far", 9000, 0, 5), target("long", 1, 0, 601)],
            uav(),
            Code.UNREACHABLE_TARGET,
            ["far", "battery", "long", "storage"],
        ),
    ]:
        publish(targets, resources)
        refused(code, *words)
    assert [filmed(plan) for plan in plans] == [["good"]]
    publish([good], uav())
    assert stack.plan().status == GoalStatus.STATUS_SUCCEEDED


def test_publish_scenario_and_check_plan(stack):
    stack.start_planner()
    stack.start("publish_scenario", EXAMPLE, "--frame-id", "site")
    plan = stack.plan(algorithm="gts-classic", iterations=1).result.plan
    assert plan.header.frame_id == "site"
    verdict = stack.call(CheckPlan, "check_plan", plan=plan)
    assert verdict.valid and verdict.total_cost_m == pytest.approx(plan.total_cost_m)
    lost = plan.sorties.pop(0).target_ids[0]
    verdict = stack.call(CheckPlan, "check_plan", plan=plan)
    assert not verdict.valid and f'target "{lost}" is never filmed' in verdict.violations


def test_check_plan_tells_whether_a_plan_fits_a_new_wind_and_battery(planner):
    planner.publish(TargetSet(targets=[target("a", 500, 0, 5)]), uav(endurance_m=2000))
    plan = planner.plan().result.plan

    def verdict_once(condition, resources):
        planner.publish(resources=resources)
        return planner.until(lambda: condition(v := planner.call(CheckPlan, "check_plan", plan=plan)) and v)

    windy = verdict_once(lambda v: v.total_cost_m > plan.total_cost_m + 1, uav(endurance_m=1900, wind_mps=3))
    assert (windy.valid, windy.violations) == (True, [])
    weak = verdict_once(lambda v: not v.valid, uav(endurance_m=1000))
    assert weak.violations == ["sortie 1: it needs 1050.00 m of battery, and 1000.00 m are usable"]


def test_a_real_site_gives_the_command_line_s_plan_with_mavlink_items(stack):
    examples = EXAMPLE.parent
    site = [
        examples / "pylons.csv",
        "--depot",
        "37.41,-6.00",
        "--uav",
        "m200-tb55",
        "--zones",
        examples / "keep-out.kml",
        "--wind",
        "6,270",
    ]
    stack.start_planner(threads=1)
    stack.start("publish_scenario", *site)
    plan = stack.plan().result.plan
    expected = json.loads(
        subprocess.check_output(["sortie", "plan", *site, "--iterations", "5000", "--threads", "1", "--json"])
    )
    assert plan.total_cost_m == expected["total_cost_m"]
    for sortie, same in zip(plan.sorties, expected["sorties"], strict=True):
        assert [(w.latitude, w.longitude) for w in sortie.waypoints] == [
            (w["latitude"], w["longitude"]) for w in same["waypoints"]
        ]
        first, *_, last = sortie.mavlink_items
        assert (first.command, first.x_lat, first.y_long, first.is_current, last.command) == (22, 37.41, -6.0, True, 21)
        assert sum(item.command == 2500 for item in sortie.mavlink_items) == len(sortie.target_ids)


def test_zones_and_wind_refuse_or_skip(planner):
    zone = Zone(name="house", center=point(100, 0), radius_m=20.0)
    planner.publish(TargetSet(targets=[target("in", 100, 0, 5), target("behind", 200, 0, 5)], zones=[zone]), uav())
    assert 'inside no-fly zone "house"' in planner.plan().result.error_msg
    plan = planner.plan(skip_unreachable=True).result.plan
    assert filmed(plan) == ["behind"] and plan.skipped[0].target_id == "in" and plan.total_cost_m > 400 + 50 + 15
    planner.publish(resources=uav(wind_mps=15))
    planner.until(lambda: planner.plan().result.error_code == Code.TOO_WINDY)


def test_degrees_that_are_sent_as_metres_get_a_warning(planner):
    targets, resources = scattered(2)
    targets.depot.x, targets.depot.y = 8.5, 47.4
    for number, one in enumerate(targets.targets, 1):
        one.position.x, one.position.y = 8.5 + 0.002 * number, 47.401
    planner.publish(targets, resources)
    assert any("look like degrees" in warning for warning in planner.plan().result.plan.warnings)
