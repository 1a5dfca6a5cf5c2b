"""A job's files, as GDAL, pymavlink and Chromium read them."""

import csv
import json
import math
import subprocess

import pyogrio.raw
import pytest
from browser import opened
from oracle.world import Plane
from pymavlink import mavwp
from test_outputs import EXAMPLES

HOSTILE = "<img src=x onerror=alert(1)>&"


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("job")
    (folder / "line.csv").write_text((EXAMPLES / "line.csv").read_text().replace("T", HOSTILE))
    flags = "--launch-sites auto --max-distance-m 500 --uav x500 --shot look --depot 37.37,-6.07 --iterations 3000"
    subprocess.run(["sortie", "plan", "line.csv", *flags.split(), "--out", "out"], cwd=folder, check=True)
    return folder / "out", json.loads((folder / "out/job.json").read_text())


@pytest.mark.parametrize("name", ["stops.gpx", "stops.kml"])
def test_gdal_reads_the_stops_in_driving_order(job, name):
    folder, job = job
    meta, _, places, columns = pyogrio.raw.read(folder / name, layer=0, force_2d=True)
    names = columns[[field.lower() for field in meta["fields"]].index("name")]
    # A point's WKB is five bytes, and then its longitude and latitude.
    points = [
        (name, list(memoryview(wkb[5:]).cast("d"))[::-1])
        for name, wkb in zip(names, places, strict=True)
        if len(wkb) == 21
    ]
    stops = [(f"{part['folder']}: {part['site_id']}", part["position"]) for part in job["parts"]]
    assert points == [(name, pytest.approx(at, abs=1e-7)) for name, at in [("Base", [37.37, -6.07]), *stops]]


def test_each_mission_starts_and_ends_on_its_own_pad_and_stays_in_sight(job):
    folder, job = job
    rows = list(csv.DictReader((folder / "schedule.csv").read_text().splitlines()))
    assert len(rows) == len(job["flights"]) >= 7
    for row in rows:
        plane = Plane({"lat": float(row["latitude"]), "lon": float(row["longitude"])})
        loader = mavwp.MAVWPLoader()
        loader.load(str(folder / row["folder"] / f"sortie-{int(row['sortie']):02}.waypoints"))
        flown = [item for item in loader.wpoints if item.command in (16, 21, 22)]
        away_m = [math.hypot(*plane.point({"lat": item.x, "lon": item.y})) for item in flown]
        assert max(away_m[0], away_m[1], away_m[-1]) < 0.05 and max(away_m) <= 500
        assert max(away_m) == pytest.approx(float(row["farthest_m"]), abs=1)


@pytest.mark.parametrize("width", [1280, 380])
def test_the_job_s_report_works_offline(job, width):
    folder, job = job
    with opened(folder / "report.html", width) as page:
        assert page.locator("#map .target").count() == 30 and HOSTILE in page.inner_text("table")
        links = page.locator("a").evaluate_all("links => links.map(link => link.getAttribute('href'))")
        local = [link for link in links if ":" not in link]
        assert len(local) == len(job["parts"]) and all((folder / link).is_file() for link in local)
