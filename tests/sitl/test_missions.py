"""The mission files, flown by real autopilots with their default settings."""

import math

import pytest
from sites import MORE, OWN, Site
from sitl import AUTOPILOTS

pytestmark = pytest.mark.parametrize("kind", AUTOPILOTS)


def swing_deg(samples):
    return max(abs((sample.heading_deg - samples[-1].heading_deg + 180) % 360 - 180) for sample in samples)


@pytest.mark.parametrize("path", sorted([*OWN.glob("*.yaml"), *MORE.glob("*.yaml")]), ids=lambda path: path.stem)
def test_a_site_is_flown_as_planned(kind, path, tmp_path):
    site = Site(path)
    plan = site.plan_into(tmp_path, "--autopilot", kind.NAME)
    with kind(tmp_path / "sitl", site.origin) as autopilot:
        for number, sortie in enumerate(plan["sorties"], 1):
            flight = autopilot.fly(tmp_path / f"sortie-{number:02}.plan")
            error = flight.duration_s / sortie["duration_s"] - 1
            spare_m = site.least_clearance_m(flight) - site.margin_m
            turns = sum(waypoint["kind"] == "transit" for waypoint in sortie["waypoints"])
            swing = max(swing_deg(flight.during(start_s - 0.1, end_s)) for start_s, end_s in flight.videos)
            print(
                f"\n{kind.NAME} {path.stem} {number}: {sortie['duration_s']:.0f} s planned, {error:+.1%} flown;"
                f" {turns} turns; {spare_m:.1f} m beyond the margin; the nose swung {swing:.0f} degrees"
            )
            assert site.filmed_whole(flight) == sortie["target_ids"]
            assert abs(error) <= 0.05 and spare_m >= 0


def test_with_the_parameter_file_it_flies_as_planned_and_returns_round_the_wall(kind, tmp_path):
    site = Site(OWN / "yard.yaml")
    [sortie] = site.plan_into(tmp_path, "--autopilot", kind.NAME)["sorties"]
    with kind(tmp_path / "sitl", site.origin, parameters=kind.read_parameters(tmp_path)) as autopilot:
        whole = autopilot.fly(tmp_path / "sortie-01.plan")
        autopilot.load(tmp_path / "sortie-01.plan")
        autopilot.start()
        # From here the wall is square across the way home.
        autopilot.until(lambda: math.dist(autopilot.position, (5, 75, 18)) < 1)
        autopilot.go_home()
        returned = autopilot.finish()
    error, clearance_m = whole.duration_s / sortie["duration_s"] - 1, site.least_clearance_m(returned)
    print(f"\n{kind.NAME} with its parameters: {error:+.1%} flown; the Return kept {clearance_m:.1f} m from the zones")
    assert site.filmed_whole(whole) == sortie["target_ids"] and abs(error) <= 0.05
    assert site.least_clearance_m(whole) >= site.margin_m
    assert clearance_m > 1 and math.hypot(*returned.track[-1].position[:2]) < 3


def test_away_from_the_depot_it_goes_there_first_and_a_pause_keeps_the_speed(kind, tmp_path):
    site = Site(OWN / "yard.yaml")
    site.plan_into(tmp_path, "--autopilot", kind.NAME, "--cruise-speed-mps", "5")
    with kind(tmp_path / "sitl", site.origin, stands_at=(30.0, 0.0)) as autopilot:
        autopilot.load(tmp_path / "sortie-01.plan")
        autopilot.start()
        autopilot.until(lambda: math.hypot(*autopilot.position[:2]) < 3)
        autopilot.wait(8)
        autopilot.pause()
        autopilot.wait(3)
        autopilot.resume()
        autopilot.until(lambda: len(autopilot.flight.videos) == 2)
        [(_, left_s), (arrived_s, *_)] = autopilot.flight.videos
        leg = autopilot.flight.during(left_s, arrived_s)
    speeds_mps = [
        math.dist(a.position[:2], b.position[:2]) / (b.time_s - a.time_s) for a, b in zip(leg, leg[10:], strict=False)
    ]
    assert 4.5 < max(speeds_mps) < 5.6
