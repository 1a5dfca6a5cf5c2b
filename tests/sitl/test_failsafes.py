"""A failsafe on random hilly sites, with the exported parameters. The oracle's geometry judges the track."""

import itertools
import math
import os
import random

import numpy as np
import pytest
from oracle import flights
from oracle.files import parameter_file, read_parameters
from oracle.jobs import REAL_TERRAIN, make_job
from oracle.judge import CRITICAL, Judge
from sitl import AUTOPILOTS, LINK_TIMEOUT_S

SITES = int(os.environ.get("SORTIE_SITL_SITES", "15"))
# The simulators' own ground is flat, and level with the pad.
LOWEST_M = 5
NEAR_M = 12


def suitable_site(number, kind, folder):
    """One with a tall structure and a zone with a floor, whose first sortie stays above the pad."""
    for seed in itertools.count(10_000 + 1000 * number + 500 * (kind.NAME == "px4")):
        job = make_job(seed, folder, kind.NAME, is_real=REAL_TERRAIN.exists(), most_targets=6)
        job.pop("wind", None)
        has_floor = any("floor_m" in zone or "floor_amsl_m" in zone for zone in job["zones"])
        if "terrain" in job and has_floor and any(target.get("height_m", 0) > 60 for target in job["targets"]):
            judge = Judge(job, folder)
            steps = [step for first in judge.sorties[:1] for way in [first.steps, *first.ways] for step in way[:-1]]
            if len(steps) > 15 and min(step.point[2] for step in steps) > LOWEST_M:
                return seed, judge


def way_home_s(judge, sortie, point, index):
    is_px4 = judge.autopilot == "px4"
    way = flights.px4_way_home(sortie, index) if is_px4 else flights.ardupilot_way_home(sortie, point)
    return flights.way_time_s(point, way, judge.cruise_mps)


@pytest.mark.parametrize("mishap", ["battery at the worst point", "link at a random point"])
@pytest.mark.parametrize("number", range(SITES))
@pytest.mark.parametrize("kind", AUTOPILOTS)
def test_a_failsafe_brings_it_home_clear(kind, number, mishap, tmp_path):
    seed, judge = suitable_site(number, kind, tmp_path)
    sortie, world = judge.sorties[0], judge.world
    moments = list(flights.moments(sortie, judge.cruise_mps, 10))
    parameters = read_parameters(parameter_file(tmp_path / "out" / sortie.name, kind.NAME))
    parameters = {name: int(value) if value.is_integer() else value for name, value in parameters.items()}
    with kind(tmp_path / "sitl", tuple(world.job["depot"].values()), parameters=parameters) as autopilot:
        autopilot.put_in_battery(60 * judge.uav["flight_time_min"])
        autopilot.load((tmp_path / "out" / sortie.name).with_suffix(".plan"))
        autopilot.start()
        if mishap.startswith("battery"):
            point, index, _ = max(moments, key=lambda moment: way_home_s(judge, sortie, *moment[:2]))
            item = sortie.steps[index].item + kind.HOME_ITEMS
            autopilot.until(lambda: autopilot.item >= item and math.dist(autopilot.position, point) < NEAR_M, 600)
            autopilot.call_battery_low()
        else:
            autopilot.wait(random.Random(seed).uniform(5, 0.85 * moments[-1][2] - LINK_TIMEOUT_S))
            autopilot.is_link_lost = True
        autopilot.until(lambda: autopilot.is_returning)
        turned_s, turned_at = autopilot.time_s, autopilot.position
        flight = autopilot.finish()

    track = np.array([sample.position for sample in flight.track])
    rooms_m = world.rooms_m(track)
    least_m = {wanted: min(room_m for (of, _), room_m in rooms_m.items() if of == wanted) for wanted, _ in rooms_m}
    over_m = world.over_ground_m(track[np.linalg.norm(track[:, :2], axis=1) > 5])
    print(
        f"\n{kind.NAME} seed {seed}, {mishap}: home from {math.hypot(*turned_at[:2]):.0f} m in"
        f" {flight.track[-1].time_s - turned_s:.0f} s, with {flight.battery_left:.0%} left;"
        f" {over_m:.1f} m over the ground;"
        f" beyond the margin: structures {least_m['structure'] - world.margin_m:.1f} m, zones"
        f" {least_m['zone'] - world.margin_m:.1f} m; {least_m['height']:.1f} m under the greatest height"
    )
    assert over_m > world.clearance_m / 2 and min(least_m["structure"], least_m["zone"]) > world.margin_m / 3
    assert least_m["height"] > -2 and flight.battery_left >= CRITICAL and math.hypot(*track[-1, :2]) < 5
