"""The executor through real MAVROS on real autopilots, judged by the autopilot's own track.

SORTIE_MAVROS names MAVROS's `mavros_node`. These flights run in real time, as MAVROS's clock does.
"""

import json
import math
import os
import random
import subprocess

import pytest
from action_msgs.msg import GoalStatus
from flying import Flight
from pymavlink.dialects.v20 import ardupilotmega as mavlink
from sitl import AUTOPILOTS, Px4
from sitl import Flight as Track
from sortie_planner.msg import FlightEvent as Event
from stack import ROOT
from std_srvs.srv import Trigger

ORIGIN = (47.4, 8.5)
MARGIN_M, SHED_RADIUS_M, RECORD_S = 4.0, 4.0, 4.0
JOBS = range(int(os.environ.get("SORTIE_SITL_JOBS", "1")))
MODES = {"px4": (6,), "ardupilot": (4,)}

pytestmark = pytest.mark.skipif(not os.environ.get("SORTIE_MAVROS"), reason="SORTIE_MAVROS names no program")


def write_site(path, rng):
    """Two sorties, by storage. The depot is not the origin, and the first target stands behind a shed."""
    turn, depot = rng.uniform(0, math.tau), (rng.uniform(-60, 60), rng.uniform(-60, 60))

    def at(angle, distance_m):
        return depot[0] + distance_m * math.cos(turn + angle), depot[1] + distance_m * math.sin(turn + angle)

    places = [at(0, rng.uniform(40, 60)), at(0.5, rng.uniform(30, 50)), at(rng.uniform(2, 4), rng.uniform(15, 30))]
    targets = {f"t{index}": (*place, rng.choice([6, 6, 9])) for index, place in enumerate(places)}
    shed = at(rng.uniform(-0.1, 0.1), 20)
    site = {
        "origin": {"lat": ORIGIN[0], "lon": ORIGIN[1]},
        "depot": {"x": depot[0], "y": depot[1]},
        "altitude_m": 6,
        "margin_m": MARGIN_M,
        "record_s": RECORD_S,
        "uav": {"flight_time_min": 25, "cruise_speed_mps": rng.uniform(5, 9), "storage_s": 2 * RECORD_S + 1},
        "zones": [{"name": "shed", "center": {"x": shed[0], "y": shed[1]}, "radius_m": SHED_RADIUS_M}],
        "targets": [{"id": name, "x": x, "y": y, "altitude_m": z} for name, (x, y, z) in targets.items()],
    }
    path.write_text(json.dumps(site))
    return depot, shed, targets


def longest_stay_s(track, place):
    longest_s, since_s = 0.0, None
    for sample in track:
        since_s = (since_s or sample.time_s) if math.dist(sample.position, place) < 1.5 else None
        longest_s = max(longest_s, sample.time_s - (since_s or sample.time_s))
    return longest_s


def fly_sortie(stack, flight, autopilot, number):
    """Plays the pilot, who selects the mode and arms when the executor asks."""

    def until(condition):
        stack.until(lambda: autopilot.catch_up() or condition(), 300)

    until(lambda: sum("not armed" in event.message for event in flight.events) >= number)
    autopilot.set_mode(*MODES[autopilot.NAME])
    track = Track()
    autopilot.flights.append(track)
    autopilot.flight, autopilot.has_left_ground = track, False
    autopilot.insist(mavlink.MAV_CMD_COMPONENT_ARM_DISARM, 1)
    until(lambda: len(flight.seen(Event.LANDED)) == number)
    assert autopilot.has_left_ground is False and abs(autopilot.position[2]) < 1
    autopilot.wait(1.5)
    assert not autopilot.is_armed
    return track.track


@pytest.mark.parametrize("seed", JOBS)
@pytest.mark.parametrize("kind", AUTOPILOTS)
def test_two_sorties_are_flown_through_mavros(stack, tmp_path, kind, seed):
    rng = random.Random(seed)
    depot, shed, targets = write_site(tmp_path / "site.json", rng)
    wind = kind.wind(rng.uniform(-3, 3), rng.uniform(-3, 3))
    # PX4 refuses Offboard without a radio unless it is told that there is none.
    parameters = {**wind, "COM_RC_IN_MODE": 4} if kind is Px4 else wind
    with kind(tmp_path / "sitl", ORIGIN, depot, parameters, speed=1.0) as autopilot:
        link = f"fcu_url:=udp://127.0.0.1:{autopilot.companion_port}@"
        mavros = [os.environ["SORTIE_MAVROS"], "--ros-args", "-r", "__ns:=/mavros", "-p", link]
        with open(tmp_path / "mavros.log", "w") as log:
            stack.processes.append(subprocess.Popen(mavros, stdout=log, stderr=log))
        stack.start_planner()
        stack.start("publish_scenario", tmp_path / "site.json")
        flight, parameter_file = Flight(stack, tmp_path), ["--params-file", ROOT / "config/executor_mavros.yaml"]
        stack.start("executor", ros=parameter_file, progress_file=flight.progress_path, input_wait_s=120.0)
        assert len(stack.plan().result.plan.sorties) == 2
        call = flight.fly()
        track = fly_sortie(stack, flight, autopilot, 1)
        assert stack.call(Trigger, "battery_swapped").success
        track += fly_sortie(stack, flight, autopilot, 2)

    assert call.finish().status == GoalStatus.STATUS_SUCCEEDED
    assert sorted(event.target_id for event in flight.seen(Event.FILMED)) == sorted(targets)
    stay_s = min(longest_stay_s(track, place) for place in targets.values())
    clearance_m = min(math.dist(sample.position[:2], shed) for sample in track) - SHED_RADIUS_M
    off_pad_m = math.dist(track[-1].position[:2], depot)
    print(f"{kind.NAME} {seed}: stays {stay_s:.1f} s, clears {clearance_m:.1f} m, lands {off_pad_m:.1f} m off the pad")
    assert stay_s >= RECORD_S and clearance_m > MARGIN_M / 2 and off_pad_m < 1
