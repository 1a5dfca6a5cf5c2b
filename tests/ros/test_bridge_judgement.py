"""What mavlink_bridge makes of a scripted autopilot, and of logs from real ones."""

import json
import math
import shutil
from itertools import pairwise

import pytest
from bridged import Bridged
from diagnostic_msgs.msg import DiagnosticArray
from flying import yard
from nav_msgs.msg import Odometry
from scripted import ARDUPILOT, PX4, Scripted, only_asks
from sensor_msgs.msg import BatteryState
from sites import to_segment_m
from sortie_planner.msg import BridgeStatus as Status
from sortie_planner.msg import FlightEvent as Event
from sortie_planner.msg import Ring, Zone
from stack import ROOT, point
from std_srvs.srv import Trigger

ORIGIN = (47.4, 8.5)
LOGS = ROOT / "tests/samples/logs"


@pytest.fixture(params=[PX4, ARDUPILOT], ids=["px4", "ardupilot"])
def autopilot(request):
    autopilot = Scripted(request.param, ORIGIN)
    yield autopilot
    autopilot.close()


def start(stack, folder, autopilot, zones=(), **parameters):
    planner = stack.start_planner()
    targets, resources = yard()
    (targets.origin_latitude, targets.origin_longitude), targets.zones = ORIGIN, [*targets.zones, *zones]
    stack.publish(targets, resources)
    stack.plan()
    return planner, Bridged(stack, folder, autopilot.address, **parameters)


def test_ready_waits_for_ardupilot_s_prearm_checks_and_not_for_px4_s(stack, tmp_path, autopilot):
    autopilot.would_arm = False
    _, bridge = start(stack, tmp_path, autopilot)
    if autopilot.kind == ARDUPILOT:
        bridge.until(Status.WAITING, words="pre-arm checks")
        assert all(status.state != Status.READY for status in bridge.statuses)
        autopilot.would_arm = True
    bridge.until(Status.READY)


def test_a_bridge_with_no_plan_awaits_no_swap(stack, tmp_path, autopilot):
    bridge = Bridged(stack, tmp_path, autopilot.address)
    stack.until(lambda: bridge.statuses)
    assert not stack.ask_until_answered(Trigger, "battery_swapped").success


def test_ready_waits_for_what_is_missing_and_a_replaced_mission_is_noticed(stack, tmp_path, autopilot):
    autopilot.booting, autopilot.position, autopilot.battery, autopilot.rejects = True, (1000, 0, 0), 0.3, True
    wrong = {PX4: {"GF_ACTION": 1, "RTL_TYPE": 4}, ARDUPILOT: {"FENCE_TYPE": 7, "OA_TYPE": 0}}
    autopilot.parameters = wrong[autopilot.kind]
    barn = Zone(name="barn", rings=[Ring(points=[point(0, 20), point(10, 20), point(10, 30)])])
    far = Zone(name="far", center=point(5000, 0), radius_m=9.0)
    _, bridge = start(stack, tmp_path, autopilot, [barn, far])
    for words, mend in [
        ("finish booting", {"booting": False}),
        ("1000 m away", {"position": (1, 0, 0)}),
        ("at 30 %", {"battery": 1.0}),
        ("rejects", {"rejects": False}),
    ]:
        bridge.until(Status.WAITING, words=words)
        assert all(status.state != Status.READY for status in bridge.statuses)
        vars(autopilot).update(mend)
    [warning, unread] = bridge.until(Status.READY, words="does not answer").warnings
    assert warning.startswith(("GF_ACTION is 1; set it to 2", "FENCE_TYPE is 7; set it to 5"))
    assert ("COM_FAIL_ACT_T" if autopilot.kind == PX4 else "RTL_ALT") in unread and "RTL_TYPE" not in unread
    assert [(item.command, item.param1) for item in autopilot.lists[1]] == [(5002, 3)] * 3 + [(5004, 6)]
    corners = sorted(autopilot.place_of(item)[:2] for item in autopilot.lists[1][:3])
    assert sorted((round(x), round(y)) for x, y in corners) == [(0, 20), (10, 20), (10, 30)]

    odometry, battery = stack.listen(Odometry, "odom", 10), stack.listen(BatteryState, "battery", 10)
    health = stack.listen(DiagnosticArray, "/diagnostics", 100)
    stack.until(lambda: odometry and battery and any(warning in m.status[0].message for m in health))
    assert odometry[-1].pose.pose.position.x == pytest.approx(1, abs=0.02) and battery[-1].percentage == 1
    assert odometry[-1].header.frame_id == "map"

    # As many items as before, so that only the checksum or reading back can tell.
    autopilot.lists[0][-2].x += 1000
    bridge.until(Status.FAILED, words="replaced")
    bridge.swap()
    bridge.until(Status.READY)
    assert all(map(only_asks, autopilot.heard))


@pytest.mark.parametrize("has_planner", [True, False])
def test_a_job_with_a_return_and_a_power_off_films_each_target_once(stack, tmp_path, autopilot, has_planner):
    planner, bridge = start(stack, tmp_path, autopilot)
    bridge.until(Status.READY)
    if not has_planner:
        planner.kill()
    autopilot.fly(videos=2, last_hold_s=1)
    autopilot.mode = "return"
    bridge.until(Status.FLYING, words="still recording")
    autopilot.land()
    assert len(bridge.until(Status.SWAP_NEEDED, words="targets left").filmed_target_ids) == 1
    stack.until(lambda: any(getattr(message, "command", 0) == 2501 for message in autopilot.heard[-20:]))

    autopilot.is_silent = True
    bridge.swap()
    bridge.until(Status.WAITING, words="waiting for the autopilot")
    autopilot.is_silent, videos = False, 0
    while bridge.status.state != Status.FINISHED:
        autopilot.battery = 1.0
        bridge.until(Status.READY)
        videos += sum(item.command == 2500 for item in autopilot.lists[0])
        autopilot.fly()
        if bridge.until(Status.SWAP_NEEDED, Status.FINISHED).state == Status.SWAP_NEEDED:
            bridge.swap()
    stack.until(lambda: bridge.told(Event.FINISHED) and not autopilot.lists[0])
    assert sorted(event.target_id for event in bridge.told(Event.FILMED)) == [f"t{i}" for i in range(6)]
    assert videos == 5 and bool(bridge.told(Event.REPLANNED)) == has_planner


@pytest.mark.parametrize("send_home", [False, True])
def test_a_weak_battery_is_a_warning_or_brings_it_home_round_the_zone(stack, tmp_path, autopilot, send_home):
    _, bridge = start(stack, tmp_path, autopilot, send_home=send_home)
    bridge.until(Status.READY)
    autopilot.fly(videos=1, last_hold_s=1)
    track, autopilot.battery = [autopilot.position], 0.25
    autopilot.spend(2, 0)
    if not send_home:
        bridge.until(Status.FLYING, words="return now")
        assert all(map(only_asks, autopilot.heard))
        return
    stack.until(lambda: autopilot.mode == "land")
    commands = [m for m in autopilot.heard if m.get_type().startswith("COMMAND") and m.command != 511]
    assert commands[0].command == 2501 and {m.command for m in commands} == {2501, 192, 21}
    track += [autopilot.place_of(m) for m in commands if m.command == 192]
    legs = [(a, b) for a, b in pairwise(track) if math.dist(a[:2], b[:2]) > 0.1]
    assert min(to_segment_m((30, 5), a, b) for a, b in legs) > 6 + 4 and math.hypot(*track[-1][:2]) < 0.1


@pytest.mark.parametrize("log", sorted(LOGS.glob("*.mavlink")), ids=lambda path: path.stem)
def test_a_real_flight_s_log_counts_what_the_camera_filmed(stack, tmp_path, log):
    """Each log comes with the bridge's progress at the take-off, and with what was filmed by the camera's commands."""
    shutil.copy(log.with_suffix(".progress.json"), tmp_path / "bridge.json")
    autopilot = Scripted(PX4, ORIGIN)
    try:
        autopilot.is_silent = True
        bridge = Bridged(stack, tmp_path, autopilot.address, send_home=True)
        stack.until(lambda: autopilot.peer and bridge.statuses)
        autopilot.write(log.read_bytes())
        status = bridge.until(Status.SWAP_NEEDED, Status.FINISHED)
    finally:
        autopilot.close()
    cut = [event.target_id for event in bridge.told(Event.RECORDING_CUT)]
    assert len(cut) == len(set(cut))
    assert status.filmed_target_ids == json.loads(log.with_suffix(".filmed.json").read_text())
