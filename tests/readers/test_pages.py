"""The map of the reports, and the pre-flight page, as Chromium shows them."""

import json
import math
import re
import subprocess
import threading
from datetime import date, datetime, timezone
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import combinations, pairwise
from pathlib import Path

import pytest
from browser import opened

EXAMPLES = Path(__file__).resolve().parents[2] / "config/examples"
BOXES = "all => all.map(one => one.getBoundingClientRect().toJSON())"


def planned(folder, path, flags):
    subprocess.run(["sortie", "plan", path, *flags.split(), "--iterations", "2000", "--out", folder], check=True)
    return json.loads(next(folder.glob("*.json")).read_text())


def middle(box):
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def box_of(page, selector):
    return page.locator(selector).evaluate_all(BOXES)[0]


@pytest.fixture(scope="module")
def hills(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hills")
    return folder, planned(folder, EXAMPLES / "hills.yaml", "")


@pytest.fixture
def tile_server():
    picture, asked = b'<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>', []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", "image/svg+xml")
            self.end_headers()
            self.wfile.write(picture)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


@pytest.mark.parametrize(("latitude", "longitude"), [(37.41, -6.0), (-70.2, 179.999)])
def test_the_base_map_waits_for_its_switch_and_lies_under_the_depot(tmp_path, tile_server, latitude, longitude):
    address, asked = tile_server
    (tmp_path / "a.csv").write_text("id,x,y,record_s\ndepot,0,0,\na,1500,900,5\nb,-300,1200,5\n")
    planned(tmp_path, tmp_path / "a.csv", f"--uav m30t --origin={latitude},{longitude}")
    with opened(tmp_path / "report.html", 1280) as page:
        page.fill("#tile-address", address + "/{z}/{x}/{y}.png")
        page.click("#zoom-out")
        assert page.locator("#tiles image").count() == 0 and not asked
        with page.expect_response(f"{address}/**"):
            page.check("#base-map")

        # The slippy map's own formula says where in which tile the depot is.
        level = int(asked[0].split("/")[1])
        x = (longitude + 180) / 360 * 2**level
        y = (1 - math.asinh(math.tan(math.radians(latitude))) / math.pi) / 2 * 2**level
        tile = box_of(page, f"#tiles image[href='{address}/{level}/{int(x)}/{int(y)}.png']")
        there = tile["x"] + x % 1 * tile["width"], tile["y"] + y % 1 * tile["height"]
        assert math.dist(there, middle(box_of(page, "#map .depot"))) < 1 and 170 < tile["width"] < 370

        page.uncheck("#base-map")
        assert page.locator("#tiles image").count() == 0


@pytest.mark.parametrize("width", [1280, 380])
def test_names_do_not_overlap_and_arrows_point_the_way(hills, width):
    folder, plan = hills
    with opened(folder / "report.html", width) as page:
        names = set(page.locator("#names text:visible").all_text_contents())
        ids = {name for sortie in plan["sorties"] for name in sortie["target_ids"]}
        assert "Depot" in names and len(names & ids) >= (14 if width > 1000 else 7)
        assert page.locator("#names .area:visible").count() > 0
        for a, b in combinations(page.locator("#names text:visible").evaluate_all(BOXES), 2):
            across, down = (min(a[e], b[e]) - max(a[s], b[s]) for s, e in (("left", "right"), ("top", "bottom")))
            assert min(across, down) < 3

        legs = pairwise(waypoint["position"][:2] for waypoint in plan["sorties"][0]["waypoints"])
        (x0, y0), (x1, y1) = max(legs, key=lambda leg: math.dist(*leg))
        a, b = page.locator("#map .arrow:visible").first.evaluate("arrow => [arrow.getCTM().a, arrow.getCTM().b]")
        assert (a * (x1 - x0) - b * (y1 - y0)) / math.hypot(a, b) / math.hypot(x1 - x0, y1 - y0) > 0.999


def test_the_slider_follows_the_aircraft(tmp_path):
    (tmp_path / "a.csv").write_text("id,x,y,record_s\ndepot,0,0,\na,900,500,300\n")
    plan = planned(tmp_path, tmp_path / "a.csv", "--uav m30t")
    with opened(tmp_path / "report.html", 1280) as page:
        duration_s = plan["sorties"][0]["duration_s"]
        for time_s, place, words in [
            (duration_s / 2, ".target", "sortie 1, at 30 m"),
            (duration_s, ".depot", "finished"),
        ]:
            page.fill("#clock", str(math.ceil(time_s)))
            assert math.dist(middle(box_of(page, ".aircraft")), middle(box_of(page, f"#map {place}"))) < 1
            assert words in page.inner_text("#whereabouts")


def test_a_fleet_s_slider_shows_each_aircraft(tmp_path):
    job = planned(tmp_path, EXAMPLES / "pylons.csv", "--depot 37.41,-6.00 --uav m30t --aircraft 3")
    with opened(tmp_path / "report.html", 1280) as page:
        page.fill("#clock", "600")
        flying = sum(
            flight["start_s"]
            < 600
            < flight["start_s"] + job["parts"][flight["part"]]["plan"]["sorties"][flight["sortie"]]["duration_s"]
            for flight in job["flights"]
        )
        assert page.locator(".aircraft").count() == 3 and page.inner_text("#whereabouts").count("flies") == flying > 1


def test_profiles_show_the_limit_the_way_home_and_the_names(hills):
    folder, plan = hills
    with opened(folder / "report.html", 1280) as page:
        for kind in ("limit", "home", "return"):
            assert page.locator(f"#profiles path.{kind}").count() == len(plan["sorties"])
        assert plan["sorties"][0]["target_ids"][0] == page.locator(".labels bdi").first.text_content()
        assert page.locator("main > section").last.get_attribute("id") == "search"
        page.emulate_media(media="print")
        assert box_of(page, "#map .depot")["width"] > 8


def test_what_is_skipped_is_counted_and_the_pre_flight_page_tells_all(tmp_path):
    rows = "".join(f"t{n},{37.41 + n / 2000},-6.001,5\n" for n in range(1, 4)) + "far,38,-6,5\n"
    (tmp_path / "North <line>.csv").write_text("id,lat,lon,record_s\n" + rows)
    flags = "--depot 37.41,-6 --uav m30t --wind 5,250 --reserve 0 --skip-unreachable"
    plan = planned(tmp_path, tmp_path / "North <line>.csv", flags)
    with opened(tmp_path / "report.html", 380) as page:
        assert page.title() == page.inner_text("h1") == "North <line>: 3 targets in 1 sortie, and 1 skipped"
    with opened(tmp_path / "preflight.html", 340) as page:
        text = page.inner_text("body")
        for words in ["North <line>", "DJI M30T", "5.0 m/s from 250°", '"far"', *plan["warnings"]]:
            assert words in text
        assert (
            datetime.now(timezone.utc).date() - date.fromisoformat(re.search(r"\d{4}-\d\d-\d\d", text)[0])
        ).days in (0, 1)
        assert plan["warnings"] and page.locator("#map .target").count() == 3


def test_a_part_s_pre_flight_page_has_the_whole_job_s_warnings(tmp_path):
    job = planned(tmp_path, EXAMPLES / "line.csv", "--launch-sites auto --max-distance-m 500 --uav m350")
    with opened(tmp_path / "site-02/preflight.html", 380) as page:
        assert page.inner_text("h1") == "Pre-flight: line site-02"
        whole = [warning for warning in job["warnings"] if not warning.startswith("site-")]
        assert whole and all(warning in page.inner_text(".warnings") for warning in whole)
