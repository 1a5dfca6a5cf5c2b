"""The written files, as MAVSDK, pymavlink and Chromium read them."""

import csv
import json
import math
import subprocess
from pathlib import Path

import pytest
from autopilot import Autopilot
from browser import opened
from mavsdk import ComponentType, Configuration, Mavsdk
from mavsdk.plugins.mission_raw.mission_raw import MissionRaw
from pymavlink import mavparm, mavwp

EXAMPLES = Path(__file__).resolve().parents[2] / "config/examples"


def plan_into(folder, targets):
    flags = ["--depot", "37.41,-6.00", "--uav", "m200-tb55", "--zones", EXAMPLES / "keep-out.kml", "--wind", "6,270"]
    subprocess.run(
        ["sortie", "plan", targets, *flags, "--iterations", "20000", "--skip-unreachable", "--out", folder], check=True
    )
    return json.loads((folder / "plan.json").read_text())


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("job")
    return folder, plan_into(folder, EXAMPLES / "pylons.csv")


def expected_items(sortie, is_for_px4=False):
    """Command, frame, first parameter and place: the targets from the input, the rest from the plan."""
    pylons = {row["id"]: row for row in csv.DictReader((EXAMPLES / "pylons.csv").read_text().splitlines())}
    items = [(22, 3, 0, 37.41, -6.0, 30), (178, 2, 1, 0, 0, 0), (16, 3, 0, 37.41, -6.0, 30)]
    waypoints = sortie["waypoints"]
    for before, waypoint, after in zip(waypoints, waypoints[1:], waypoints[2:], strict=False):
        if waypoint["kind"] == "record":
            *place, record_s = (
                float(pylons[waypoint["target_id"]][key]) for key in ("lat", "lon", "altitude_m", "record_s")
            )
            items += [(16, 3, 1, *place), (2500, 2, 0, 0, 0, 0), (16, 3, record_s, *place), (2501, 2, 0, 0, 0, 0)]
            items.append((178, 2, 1, 0, 0, 0))
        elif waypoint["kind"] == "transit":
            place = waypoint["latitude"], waypoint["longitude"], round(waypoint["position"][2], 2)
            (*came_from, _), (*here, height_m) = before["position"], waypoint["position"]
            stops_px4 = came_from != here and after["position"][2] != height_m
            items.append((16, 3, max(waypoint["hold_s"], 0.1 * stops_px4), *place))
            ends_slope = stops_px4 or (after["position"][:2] != here and before["position"][2] != height_m)
            items += [(16, 3, 0.1, *place)] * (is_for_px4 and ends_slope)
    return [pytest.approx(item, rel=1e-7, abs=2e-7) for item in [*items, (21, 3, 0, 37.41, -6.0, 0)]]


def test_pymavlink_reads_each_sortie(job):
    folder, plan = job
    for number, sortie in enumerate(plan["sorties"], 1):
        loader = mavwp.MAVWPLoader()
        loader.load(str(folder / f"sortie-{number:02}.waypoints"))
        home, *items = loader.wpoints
        assert (home.command, home.frame, home.x, home.y) == (16, 0, 37.41, -6.0)
        assert [(i.command, i.frame, i.param1, i.x, i.y, i.z) for i in items] == expected_items(sortie)
        assert all(math.isnan(i.param4) == (i.frame == 3) and i.autocontinue for i in items)


def test_mavsdk_reads_each_sortie_and_its_fence(job):
    folder, plan = job
    autopilot, station = Autopilot(), Mavsdk(Configuration.create_with_component_type(ComponentType.GROUND_STATION))
    try:
        station.add_any_connection(f"udpin://127.0.0.1:{autopilot.port}")
        missions, fenced = MissionRaw(station.first_autopilot(20.0)), set()
        for number, sortie in enumerate(plan["sorties"], 1):
            read = missions.import_qgroundcontrol_mission(str(folder / f"sortie-{number:02}.plan"))
            assert [
                (i.command, i.frame, i.param1, i.x / 1e7, i.y / 1e7, i.z) for i in read.mission_items
            ] == expected_items(sortie, is_for_px4=True)
            fence = [(i.command, i.param1) for i in read.geofence_items]
            assert set(fence) <= {(5002, 4), (5002, 7), (5004, 280)}
            fenced.update(fence)
        assert len(fenced) == 3
    finally:
        station.destroy()
        autopilot.close()


@pytest.mark.parametrize("width", [1280, 380])
def test_the_report_works_offline(tmp_path, width):
    hostile = "<img src=x onerror=alert(1)>"
    (tmp_path / "targets.csv").write_text((EXAMPLES / "pylons.csv").read_text().replace("N-01", hostile))
    plan = plan_into(tmp_path, tmp_path / "targets.csv")
    with opened(tmp_path / "report.html", width) as page:
        assert page.locator("#map .target").count() == 80 and page.locator("#map .zone").count() == 3
        assert page.locator("tbody tr").count() == len(plan["sorties"]) and hostile in page.inner_text("table")

        assert page.locator("#map .blocked").count() > 0

        # To scale: the scale bar measures a route's extent both ways.
        box = page.locator("#map .route").first.evaluate("route => route.getBoundingClientRect().toJSON()")
        metres, unit = page.inner_text("#scale").split()
        m_per_px = float(metres) * (1000 if unit == "km" else 1) / page.locator("#scale").bounding_box()["width"]
        for axis, size in enumerate(("width", "height")):
            along = [w["position"][axis] for w in plan["sorties"][0]["waypoints"]]
            assert box[size] * m_per_px == pytest.approx(max(along) - min(along), rel=0.02)

        page.click("button[data-sortie='2']")
        named, own = set(page.locator("#map .name:visible").all_text_contents()), set(plan["sorties"][1]["target_ids"])
        # A phone has no room for every name until it zooms in.
        assert named == own if width > 1000 else named <= own and len(named) > len(own) / 2
        page.keyboard.press("Escape")
        assert page.locator(".picked").count() == 0
        page.emulate_media(media="print")
        assert page.locator("td.paper").first.is_visible()


def test_the_pre_flight_page_and_the_parameter_files_agree(job):
    folder, _ = job
    ardupilot = mavparm.MAVParmDict()
    assert ardupilot.load(str(folder / "ardupilot.param"))
    assert [ardupilot[name] for name in ("OA_TYPE", "FENCE_TYPE", "WPNAV_SPEED", "WP_SPD")] == [0, 5, 1000, 10]
    px4 = [line.split("\t") for line in (folder / "px4.params").read_text().splitlines() if line[0] != "#"]
    # The tallest pylons are 45 m, and the margin of 10 m from their sloping wires takes a little more.
    assert ["1", "1", "RTL_TYPE", "4", "6"] in px4 and ["1", "1", "RTL_RETURN_ALT", "56", "9"] in px4
    page = (folder / "preflight.html").read_text()
    assert all(f"<code>{name}</code>" in page for name in [*ardupilot, *(row[2] for row in px4)])
    assert "behind no-fly zone" in page
