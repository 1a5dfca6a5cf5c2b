"""Aimed shots over a ridge, flown by real autopilots through the bridge."""

import json
import math

import pytest
import ridge
from bridged import Bridged
from sites import Site
from sitl import AUTOPILOTS
from sortie_planner.msg import BridgeStatus as Status


@pytest.mark.parametrize("kind", AUTOPILOTS)
def test_the_nose_is_on_the_subject_and_the_ground_is_cleared(stack, tmp_path, kind):
    site = Site(ridge.write_site(tmp_path, autopilot=kind.NAME))
    stack.start_planner()
    stack.start("publish_scenario", site.path)
    [sortie] = stack.plan().result.plan.sorties
    site.plan_into(tmp_path)
    with kind(tmp_path / "sitl", site.origin, parameters=kind.read_parameters(tmp_path)) as autopilot:
        bridge = Bridged(stack, tmp_path, "udpin:127.0.0.1:14540", autopilot.catch_up)
        bridge.until(Status.READY)
        autopilot.start()
        flight = autopilot.finish()
        status = bridge.until(Status.SWAP_NEEDED, Status.FINISHED)
    error = flight.duration_s / sortie.duration_s - 1
    height_m = ridge.least_height_m([sample.position for sample in flight.track])
    videos = [name for name in sortie.target_ids if name != "photo"]
    clips = {shot: flight.during(*video) for shot, video in zip(videos, flight.videos, strict=True)}
    aimed = {shot: ridge.share_aimed([(s.position, s.heading_deg) for s in clip], shot) for shot, clip in clips.items()}
    photos_deg = [ridge.off_subject_deg(s.position, s.heading_deg, "photo") for s in flight.photos]
    print(
        f"\n{kind.NAME}: {sortie.duration_s:.0f} s planned, {error:+.1%} flown; {height_m:.1f} m over the ground;"
        f" aimed {aimed}; clips {[round(b - a, 1) for a, b in flight.videos]} s; photos {photos_deg} degrees off"
    )
    assert sorted(status.filmed_target_ids) == sorted(ridge.MASTS)
    assert abs(error) <= 0.05 and height_m >= ridge.CLEARANCE_M and min(aimed.values()) >= 0.95
    assert len(photos_deg) == 3 and max(photos_deg) <= 10
    assert ridge.swept_deg([sample.position for sample in clips["orbit"]], "orbit") > 340
    for shot, clip in clips.items():
        assert all(abs(math.dist(s.position[:2], ridge.MASTS[shot]) - ridge.STANDOFF_M) < 2.5 for s in clip)


@pytest.mark.parametrize("kind", AUTOPILOTS)
def test_a_sortie_of_orbits_takes_as_long_as_planned(tmp_path, kind):
    orbits = [(50, 0, 25, 20), (60, 70, 25, 60), (0, 70, 15, 30), (-70, 20, 40, 30)]
    targets = [
        {"id": f"o{i}", "x": x, "y": y, "standoff_m": standoff_m, "record_s": record_s, "height_m": 6}
        for i, (x, y, standoff_m, record_s) in enumerate(orbits)
    ]
    origin, uav = {"lat": 47.4, "lon": 8.5}, {"preset": "x500", "cruise_speed_mps": 8, "autopilot": kind.NAME}
    text = {
        "origin": origin,
        "depot": {"x": 0, "y": 0},
        "altitude_m": 20,
        "shot": "orbit",
        "uav": uav,
        "targets": targets,
    }
    (tmp_path / "site.yaml").write_text(json.dumps(text))
    site = Site(tmp_path / "site.yaml")
    [sortie] = site.plan_into(tmp_path)["sorties"]
    with kind(tmp_path / "sitl", site.origin) as autopilot:
        flight = autopilot.fly(tmp_path / "sortie-01.plan")
    error = flight.duration_s / sortie["duration_s"] - 1
    clips_s = {name: round(b - a, 1) for name, (a, b) in zip(sortie["target_ids"], flight.videos, strict=True)}
    print(f"\n{kind.NAME} orbits: {sortie['duration_s']:.0f} s planned, {error:+.1%} flown; clips {clips_s}")
    assert abs(error) <= 0.05 and all(clips_s[target["id"]] >= target["record_s"] for target in targets)
