"""The mission files, flown by real autopilots with their default settings."""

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
