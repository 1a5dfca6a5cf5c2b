"""Whole jobs through the planner and the bridge, on real autopilots, on days when things go wrong.

SORTIE_SITL_JOBS is the number of jobs on each autopilot. SORTIE_SITL_LOGS names a folder for each flight's log.
"""

import json
import math
import os
import random
from pathlib import Path

import pytest
from bridged import Bridged
from sites import Site
from sitl import AUTOPILOTS
from sortie_planner.msg import BridgeStatus as Status
from sortie_planner.msg import FlightEvent as Event

FLIGHT_S = 190.0
CRITICAL = 0.07
MISHAPS = ["weak", "return", "skip", "reboot"]


def write_site(path, rng, autopilot):
    """Three sorties of two targets, by storage. One pair stands behind a shed."""
    turn, wind_mps, from_deg = rng.uniform(0, math.tau), rng.uniform(0, 4), rng.uniform(0, 360)

    def at(angle, distance_m):
        return {"x": distance_m * math.cos(turn + angle), "y": distance_m * math.sin(turn + angle)}

    places = [(0, 52), (0.2, 56), (2, 18), (2.6, 24), (4, 20), (4.5, 16)]
    targets = [{"id": f"t{i}", **at(*place), "altitude_m": rng.choice([6, 6, 8])} for i, place in enumerate(places)]
    site = {
        "origin": {"lat": 47.4, "lon": 8.5},
        "depot": {"x": 0, "y": 0},
        "altitude_m": 6,
        "record_s": 5,
        "wind": {"speed_mps": wind_mps, "from_deg": from_deg},
        "uav": {"flight_time_min": FLIGHT_S / 60, "cruise_speed_mps": 6, "storage_s": 10, "autopilot": autopilot},
        "zones": [
            {
                "name": "shed",
                "polygon": [
                    at(angle, distance_m) for angle, distance_m in [(-0.2, 24), (0.3, 24), (0.25, 31), (-0.15, 31)]
                ],
            }
        ],
        "targets": targets,
    }
    path.write_text(json.dumps(site))
    return [-wind_mps * part(math.radians(from_deg)) for part in (math.sin, math.cos)]


def fly(autopilot, mishap, videos):
    autopilot.start()
    flight = autopilot.flight
    if mishap in ("return", "skip"):
        autopilot.until(lambda: len(flight.videos) == videos or not autopilot.flight)
        autopilot.wait(1)
        autopilot.go_home() if mishap == "return" else autopilot.skip_to(autopilot.item + 1)
    return autopilot.finish()


def keep_log(flight, progress, filmed, name):
    if folder := os.environ.get("SORTIE_SITL_LOGS"):
        Path(folder, f"{name}.mavlink").write_bytes(flight.log)
        Path(folder, f"{name}.progress.json").write_text(progress)
        Path(folder, f"{name}.filmed.json").write_text(json.dumps(filmed))


@pytest.mark.parametrize("seed", range(int(os.environ.get("SORTIE_SITL_JOBS", "1"))))
@pytest.mark.parametrize("kind", AUTOPILOTS)
def test_a_job_with_mishaps_films_each_target_whole_once(stack, tmp_path, kind, seed):
    rng = random.Random(seed)
    wind = kind.wind(*write_site(tmp_path / "site.yaml", rng, kind.NAME))
    mishaps = rng.sample(MISHAPS, 2) if seed else ["weak", "return"]
    site = Site(tmp_path / "site.yaml")
    site.plan_into(tmp_path)
    stack.start_planner()
    stack.start("publish_scenario", site.path)
    assert len(stack.plan().result.plan.sorties) == 3

    filmed = []
    with kind(tmp_path / "sitl", site.origin, parameters={**kind.read_parameters(tmp_path), **wind}) as autopilot:
        bridge = Bridged(stack, tmp_path, "udpin:127.0.0.1:14540", autopilot.catch_up, send_home=True)
        for mishap in [*mishaps, *[None] * 8]:
            if mishap == "reboot":
                autopilot.power_off()
                autopilot.boot()
            autopilot.put_in_battery(FLIGHT_S / (2.0 if mishap == "weak" else 1.0))
            assert bridge.until(Status.READY).warnings == []
            progress = json.loads(bridge.progress_path.read_text())
            progress["in_flight"] = progress["ledger"]["current"]
            flight = fly(autopilot, mishap, len(progress["in_flight"]))
            status, whole = bridge.until(Status.SWAP_NEEDED, Status.FINISHED), site.filmed_whole(flight)
            keep_log(flight, json.dumps(progress), whole, f"{kind.NAME}-{seed}-{len(autopilot.flights)}-{mishap}")
            assert status.filmed_target_ids == whole, mishap
            assert site.least_clearance_m(flight) > 0 and flight.battery_left >= CRITICAL, mishap
            assert math.hypot(*flight.track[-1].position[:2]) < 3, mishap
            filmed += whole
            if status.state == Status.FINISHED:
                break
            bridge.swap()
        flights = autopilot.flights
    battery, clearance_m = min(f.battery_left for f in flights), min(map(site.least_clearance_m, flights))
    print(
        f"\n{kind.NAME} job {seed} with {mishaps}: {len(flights)} flights,"
        f" {len(bridge.told(Event.TURNED_BACK))} turned back, least battery {battery:.0%},"
        f" least clearance {clearance_m:.1f} m"
    )
    assert sorted(filmed) == [f"t{i}" for i in range(6)]
