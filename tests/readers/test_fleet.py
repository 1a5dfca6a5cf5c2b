"""A fleet's missions, as pymavlink reads them and Shapely measures them, and its report in Chromium."""

import csv
import subprocess
from itertools import combinations, pairwise

import pytest
from browser import opened
from oracle.world import Plane
from pymavlink import mavwp
from shapely import MultiPoint, union_all
from test_outputs import EXAMPLES

CREW = "--aircraft 3 --packs 6 --chargers 2 --charge-min 45 --iterations 20000 --threads 1"
ZONES = "name,lat,lon,radius_m\npond,37.4012,-5.9988,45\nbarn,37.3990,-6.0011,30\n"


@pytest.fixture(scope="module", params=["px4", "ardupilot"])
def day(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fleet")
    (folder / "zones.csv").write_text(ZONES)
    flags = f"{CREW} --uav x500 --autopilot {request.param} --zones zones.csv --skip-unreachable --out out"
    subprocess.run(["sortie", "plan", EXAMPLES / "field.csv", *flags.split()], cwd=folder, check=True)
    return folder / "out", list(csv.DictReader((folder / "out/schedule.csv").read_text().splitlines()))


def ground_of(folder, row):
    """All that lies between the mission's pad and any of its legs, which include its ways home."""
    plane, loader = Plane({"lat": 37.4, "lon": -6.0}), mavwp.MAVWPLoader()
    loader.load(str(folder / row["folder"] / f"sortie-{int(row['sortie']):02}.waypoints"))
    track = [plane.point({"lat": item.x, "lon": item.y}) for item in loader.wpoints if item.command in (16, 21, 22)]
    return union_all([MultiPoint([track[0], *leg]).convex_hull for leg in pairwise(track)])


def test_missions_that_may_be_flown_together_keep_apart_and_the_others_wait(day):
    folder, rows = day
    grounds, together = {row["flight"]: ground_of(folder, row) for row in rows}, 0
    for earlier, later in combinations(rows, 2):
        if earlier["aircraft"] == later["aircraft"]:
            continue
        are_apart = grounds[earlier["flight"]].distance(grounds[later["flight"]]) >= 15
        if float(later["start_s"]) < float(earlier["start_s"]) + 1.1 * float(earlier["duration_s"]) + 30:
            assert are_apart
            together += 1
        elif not are_apart:
            awaited = [rows[int(number) - 1] for number in later["waits_for_flight"].split(" and ")]
            same = [row for row in awaited if row["aircraft"] == earlier["aircraft"]]
            assert int(same[0]["flight"]) >= int(earlier["flight"])
    assert together >= 3


@pytest.mark.parametrize("width", [1280, 380])
def test_the_report_shows_the_day_by_aircraft_and_by_pack(day, width):
    folder, rows = day
    with opened(folder / "report.html", width) as page:
        lanes = [text for text in page.locator(".lane > small").all_inner_texts() if text]
        assert lanes == [f"Aircraft {n}" for n in (1, 2, 3)] + [f"Pack {n}" for n in range(1, 7)]
        assert page.locator(".track .sortie").count() == 2 * len(rows)
        assert page.locator(".track .charge").count() == sum(bool(row["charger"]) for row in rows) > 0
        assert "would shorten it most" in page.inner_text("#advice")
