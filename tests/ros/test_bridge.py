"""mavlink_bridge against MAVSDK's mission server, which reports neither position nor battery."""

import socket
import subprocess

import pytest
from autopilot import DO_RETURN_PATH_START, Autopilot, mavlink
from flying import yard
from scripted import only_asks
from sortie_planner.msg import BridgeStatus as Status
from stack import ROOT
from std_srvs.srv import Trigger


def without_px4_repeats(items):
    """The plan names no autopilot, so it repeats some items for PX4's Return. ArduPilot would stop at each."""
    kept = items[:1]
    for item in items[1:]:
        before = kept[-1]
        is_same = all(getattr(item, key) == getattr(before, key) for key in ("command", "x_lat", "y_long", "z_alt"))
        is_brief = item.command == mavlink.MAV_CMD_NAV_WAYPOINT and item.param1 < 0.5
        if not (is_same and (is_brief or item.command == mavlink.MAV_CMD_DO_CHANGE_SPEED)):
            kept.append(item)
    return kept


class Bench:
    def __init__(self, stack, autopilot, folder):
        self.stack, self.autopilot, self.progress_path = stack, autopilot, folder / "bridge.json"
        self.statuses = stack.listen(Status, "bridge_status")

    def start(self, **parameters):
        self.planner = self.stack.start_planner()
        self.start_bridge(**parameters)
        targets, resources = yard()
        targets.origin_latitude, targets.origin_longitude = 47.4, 8.5
        self.stack.publish(targets, resources)
        self.plan = self.stack.plan().result.plan

    def start_bridge(self, **parameters):
        link = f"udpin:127.0.0.1:{self.autopilot.port}"
        self.bridge = self.stack.start("mavlink_bridge", link=link, progress_file=self.progress_path, **parameters)

    def restart_bridge(self, **parameters):
        self.bridge.kill()
        self.bridge.wait()
        self.statuses.clear()
        self.start_bridge(upload_fence=False, **parameters)

    def fly(self, sortie):
        self.until(Status.READY, sortie)
        self.assert_holds(sortie)
        self.autopilot.armed = True
        self.until(Status.FLYING, sortie)

    def film(self, *seqs):
        before = len(self.statuses[-1].filmed_target_ids)
        for seq in seqs:
            self.autopilot.reach(seq)
        self.stack.until(lambda: len(self.statuses[-1].filmed_target_ids) == before + len(seqs))

    def until(self, state, sortie=1):
        self.stack.until(
            lambda: (
                self.statuses
                and self.statuses[-1].sortie == sortie
                and self.statuses[-1].state in (state, Status.FAILED)
            ),
            240,
        )
        assert self.statuses[-1].state == state, self.statuses[-1].message

    def assert_holds(self, sortie, home_items=0):
        stored, planned = self.autopilot.missions[-1][home_items:], self.plan.sorties[sortie - 1].mavlink_items
        is_ardupilot = self.autopilot.kind == mavlink.MAV_AUTOPILOT_ARDUPILOTMEGA
        if is_ardupilot:
            planned = without_px4_repeats(planned)
        stored, ways_home = stored[: len(planned)], stored[len(planned) :]
        # The site has a zone. PX4 comes home round it along the mission, and rejects these items.
        assert (DO_RETURN_PATH_START in [i.command for i in ways_home]) if is_ardupilot else not ways_home
        assert [(i.command, i.frame, i.x, i.y, i.z, i.param1, i.param2) for i in stored] == [
            pytest.approx(
                (i.command, i.frame, round(i.x_lat * 1e7), round(i.y_long * 1e7), i.z_alt, i.param1, i.param2), abs=1e-4
            )
            for i in planned
        ]
        assert {i.param2 for i in stored if i.command == 178} == {6} and {i.z for i in stored} == {0, 10}

    def holds(self):
        items = self.autopilot.missions[-1]
        return [item.seq + 1 for item in items if item.command == mavlink.MAV_CMD_VIDEO_START_CAPTURE]

    def sent(self, kind):
        return [message for message in self.autopilot.from_bridge if message.get_type() == kind]


@pytest.fixture
def bench(stack, tmp_path):
    autopilot = Autopilot()
    yield Bench(stack, autopilot, tmp_path)
    autopilot.close()
    # Nothing that could arm it or move it.
    assert all(map(only_asks, autopilot.from_bridge))


@pytest.mark.parametrize(
    ("kind", "home_items"), [(mavlink.MAV_AUTOPILOT_PX4, 0), (mavlink.MAV_AUTOPILOT_ARDUPILOTMEGA, 1)]
)
def test_each_sortie_goes_up_after_a_landing_and_a_swap(stack, bench, kind, home_items):
    autopilot = bench.autopilot
    autopilot.kind = kind
    stack.idle(0.2)
    bench.start(upload_fence=False)
    for sortie in (1, 2, 3):
        bench.until(Status.READY, sortie)
        bench.assert_holds(sortie, home_items)
        assert autopilot.missions[-1][0].command == (
            mavlink.MAV_CMD_NAV_WAYPOINT if home_items else mavlink.MAV_CMD_NAV_TAKEOFF
        )
        assert "reports no position" in bench.statuses[-1].warnings[0]
        autopilot.armed = True
        bench.until(Status.FLYING, sortie)
        assert not stack.call(Trigger, "battery_swapped").success
        assert len(bench.sent("MISSION_SET_CURRENT")) >= sortie
        first, second = bench.holds()
        autopilot.reach(first)
        for seq in (second, second + 2):
            autopilot.say(mavlink.MAVLink_mission_current_message(seq))
        stack.until(lambda: len(bench.statuses[-1].filmed_target_ids) == 2)
        autopilot.armed = False
        bench.until(Status.SWAP_NEEDED if sortie < 3 else Status.FINISHED, sortie)
        assert stack.call(Trigger, "battery_swapped").success == (sortie < 3)
    stack.plan()
    bench.until(Status.SWAP_NEEDED, sortie=1)


def test_a_jump_to_the_landing_films_nothing_and_a_second_arming_is_followed(stack, bench):
    autopilot = bench.autopilot
    bench.start(upload_fence=False)
    bench.until(Status.READY)
    landing = len(autopilot.missions[-1]) - 1
    for reached, filmed in [([landing], 0), (bench.holds(), 2)]:
        autopilot.armed = True
        bench.until(Status.FLYING)
        autopilot.say(mavlink.MAVLink_mission_current_message(landing))
        for seq in reached:
            autopilot.reach(seq)
        autopilot.armed = False
        bench.until(Status.SWAP_NEEDED)
        assert len(bench.statuses[-1].filmed_target_ids) == filmed


def test_a_restart_on_the_ground_or_in_the_air_goes_on_without_the_planner(stack, bench):
    autopilot = bench.autopilot
    bench.start(upload_fence=False)
    bench.fly(1)
    bench.film(*bench.holds())
    autopilot.armed = False
    bench.until(Status.SWAP_NEEDED)

    bench.planner.kill()
    bench.restart_bridge()
    bench.until(Status.SWAP_NEEDED, sortie=2)
    uploads = len(bench.sent("MISSION_COUNT"))
    stack.idle(1.0)
    assert len(bench.sent("MISSION_COUNT")) == uploads and bench.statuses[-1].plan_id == bench.plan.plan_id
    stack.ask_until_answered(Trigger, "battery_swapped")
    bench.fly(2)
    bench.film(bench.holds()[0])

    bench.restart_bridge()
    bench.until(Status.FLYING, sortie=2)
    assert bench.statuses[-1].filmed_target_ids == bench.plan.sorties[1].target_ids[:1]
    stack.until(lambda: autopilot.reach(bench.holds()[1]) or len(bench.statuses[-1].filmed_target_ids) == 2)
    autopilot.armed = False
    bench.until(Status.SWAP_NEEDED, sortie=2)
    stack.ask_until_answered(Trigger, "battery_swapped")
    bench.until(Status.READY, sortie=3)
    bench.assert_holds(3)


def test_stored_progress_holds_for_its_own_plan_only(stack, bench):
    bench.start(upload_fence=False, first_sortie=3)
    bench.fly(3)
    bench.film(*bench.holds())
    bench.autopilot.armed = False
    bench.until(Status.FINISHED, sortie=3)

    # The flown plan is still latched.
    bench.restart_bridge()
    stack.until(lambda: bench.statuses)
    stack.idle(2.0)
    assert [(status.state, status.sortie) for status in bench.statuses] == [(Status.FINISHED, 3)]
    bench.plan = stack.plan().result.plan
    bench.until(Status.READY, sortie=1)
    bench.restart_bridge(first_sortie=2)
    bench.until(Status.READY, sortie=2)
    bench.assert_holds(2)


def test_a_stored_plan_is_checked_again_and_kept_if_it_fails(bench):
    stored = (ROOT / "tests/samples/v1/bridge.json").read_text()
    for text, cause in [
        (stored[:500], "line"),
        (stored.replace('"endurance_m":2000.0', '"endurance_m":200.0'), "battery"),
    ]:
        bench.progress_path.write_text(text)
        bench.start_bridge(stderr=subprocess.PIPE)
        message = bench.bridge.communicate(timeout=60)[1]
        assert bench.bridge.returncode == 2 and str(bench.progress_path) in message and cause in message
        assert bench.progress_path.read_text() == text


def test_progress_that_cannot_be_stored_is_reported(bench, tmp_path):
    (tmp_path / "file").write_text("")
    bench.progress_path = tmp_path / "file/bridge.json"
    bench.start(upload_fence=False)
    bench.until(Status.READY)
    assert "cannot be stored" in bench.statuses[-1].message


def test_a_closed_tcp_link_is_opened_again(stack):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(60)
        stack.start("mavlink_bridge", link=f"tcpout:127.0.0.1:{server.getsockname()[1]}")
        for _ in range(2):
            with server.accept()[0] as connection:
                connection.settimeout(60)
                assert mavlink.MAVLink(None).parse_buffer(connection.recv(100))[0].get_type() == "HEARTBEAT"


def test_it_gets_through_a_link_that_loses_a_fifth(bench):
    bench.autopilot.loss = 0.2
    bench.start(upload_fence=False)
    bench.until(Status.READY)
    bench.assert_holds(1)


def test_nothing_is_uploaded_in_the_air_and_a_short_flight_is_repeated(stack, bench):
    bench.autopilot.armed = True
    bench.start(upload_fence=False)
    stack.until(lambda: bench.statuses and bench.statuses[-1].plan_id and bench.sent("HEARTBEAT"))
    stack.idle(1.0)
    assert not bench.sent("MISSION_COUNT")
    for armed, state in [(False, Status.READY), (True, Status.FLYING), (False, Status.SWAP_NEEDED)]:
        bench.autopilot.armed = armed
        bench.until(state)
    assert stack.call(Trigger, "battery_swapped").success
    bench.until(Status.READY, sortie=1)

    bench.autopilot.armed = True
    bench.until(Status.FLYING)
    uploads = len(bench.sent("MISSION_COUNT"))
    stack.plan()
    stack.idle(1.0)
    assert len(bench.sent("MISSION_COUNT")) == uploads


def test_a_rejection_is_reported_with_its_reason(bench):
    bench.autopilot.rejection = mavlink.MAV_MISSION_NO_SPACE
    bench.start(upload_fence=False)
    bench.until(Status.FAILED)
    assert "NO_SPACE" in bench.statuses[-1].message
