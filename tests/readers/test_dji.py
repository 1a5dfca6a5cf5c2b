"""DJI's files, against what WPML's specification requires and against Litchi's limits."""

import csv
import json
import math
import subprocess
import time
import zipfile
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "config/examples"
CASES = Path(__file__).resolve().parents[1] / "cases"
HEADING = "waypointHeadingMode waypointHeadingAngle waypointPoiPoint"
# The children that each element must have, in each file: what DJI's specification requires, and what every one of
# six real exports has, from an M30, an M3E, an M3T and an M4T. DJI's reference server parses payloadSubEnumValue.
COMMON = {
    "missionConfig": "flyToWaylineMode finishAction exitOnRCLost takeOffSecurityHeight globalTransitionalSpeed"
    " droneInfo payloadInfo",
    "droneInfo": "droneEnumValue droneSubEnumValue",
    "payloadInfo": "payloadEnumValue payloadSubEnumValue payloadPositionIndex",
    "waypointTurnParam": "waypointTurnMode waypointTurnDampingDist",
    "actionGroup": "actionGroupId actionGroupStartIndex actionGroupEndIndex actionGroupMode actionTrigger action",
    "action": "actionId actionActuatorFunc actionActuatorFuncParam",
}
REQUIRED = {
    "wpmz/template.kml": {
        **COMMON,
        "Document": "createTime updateTime missionConfig Folder",
        "Folder": "templateType templateId waylineCoordinateSysParam autoFlightSpeed globalHeight caliFlightEnable"
        " gimbalPitchMode globalWaypointHeadingParam globalWaypointTurnMode globalUseStraightLine payloadParam",
        "waylineCoordinateSysParam": "coordinateMode heightMode",
        "globalWaypointHeadingParam": HEADING,
        "waypointHeadingParam": HEADING,
        "Placemark": "Point index useGlobalHeight height ellipsoidHeight useGlobalSpeed useGlobalHeadingParam"
        " useGlobalTurnParam",
    },
    "wpmz/waylines.wpml": {
        **COMMON,
        "Folder": "templateId waylineId executeHeightMode distance duration autoFlightSpeed",
        "waypointHeadingParam": f"{HEADING} waypointHeadingAngleEnable",
        "Placemark": "Point index executeHeight waypointSpeed waypointHeadingParam waypointTurnParam useStraightLine",
    },
}


def read_kmz(path):
    """The route that is flown, once both files are seen to be complete."""
    with zipfile.ZipFile(path) as archive:
        for name, required in REQUIRED.items():
            root = ElementTree.fromstring(archive.read(name))
            for element in root.iter():
                element.tag = element.tag.split("}")[1]
            for tag, children in required.items():
                assert all(set(children.split()) <= {child.tag for child in found} for found in root.iter(tag)), tag
            assert [int(it.text) for it in root.iter("index")] == list(range(len(list(root.iter("Placemark")))))
            groups = [it.text for it in root.iter("actionGroupId")]
            assert len(groups) == len(set(groups))
    return root


def plan(folder, *flags):
    command = ["sortie", "plan", EXAMPLES / "pylons.csv", "--depot", "37.41,-6.00", "--iterations", "2000"]
    subprocess.run([*command, "--out", folder, *flags], check=True)
    return {row["id"]: row for row in csv.DictReader((EXAMPLES / "pylons.csv").read_text().splitlines())}


def offset_m(a, b):
    """East and north, from one latitude and longitude to another."""
    return (float(b[1]) - float(a[1])) * 88_530, (float(b[0]) - float(a[0])) * 110_985


@pytest.mark.parametrize(("preset", "drone"), [("m30t", "67"), ("m350", "89"), ("m3e", "77")])
@pytest.mark.parametrize("shot", ["look", "orbit", "photo"])
def test_a_kmz_aims_at_each_pylon_in_the_order_of_the_clips(tmp_path, preset, drone, shot):
    pylons, files = plan(tmp_path, "--uav", preset, "--shot", shot), []
    for path in sorted(tmp_path.glob("*.kmz")):
        route, is_recording = read_kmz(path), False
        assert route.findtext(".//droneEnumValue") == drone and route.findtext(".//finishAction") == "autoLand"
        for point in route.iter("Placemark"):
            place = point.findtext("Point/coordinates").split(",")[::-1]
            assert 0 < float(point.findtext("waypointSpeed")) <= 15
            functions = [it.text for it in point.iter("actionActuatorFunc")]
            is_recording = (is_recording or "startRecord" in functions) and "stopRecord" not in functions
            if name := point.findtext(".//fileSuffix"):
                pylon = pylons[name]
                east_m, north_m = offset_m(place, (pylon["lat"], pylon["lon"]))
                drop_m = float(pylon["height_m"]) / 2 - float(point.findtext("executeHeight"))
                turn_deg = float(point.findtext(".//aircraftHeading")) - math.degrees(math.atan2(east_m, north_m))
                pitch_deg = float(point.findtext(".//gimbalPitchRotateAngle"))
                standoff_m, half_m = math.hypot(east_m, north_m), float(pylon["height_m"]) / 2
                foot_deg, middle_deg, top_deg = (
                    math.degrees(math.atan2(drop_m + up_m, standoff_m)) for up_m in (-half_m, 0, half_m)
                )
                assert pitch_deg == pytest.approx(middle_deg, abs=0.5) and abs((turn_deg + 1) % 360) < 2
                # The whole pylon is in a frame of 43 degrees, and fills most of it.
                assert 15 < max(top_deg - pitch_deg, pitch_deg - foot_deg) < 21.5
                files.append(name)
            if is_recording:
                subject = point.findtext(".//waypointPoiPoint").split(",")
                assert math.hypot(*offset_m(subject, (pylon["lat"], pylon["lon"]))) < 0.1
        assert not is_recording
    assert files == [row["target"] for row in csv.DictReader((tmp_path / "clips.csv").read_text().splitlines())]
    assert sorted(files) == sorted([*pylons] * (4 if shot == "photo" else 1))
    assert "carries a fence" in (tmp_path / "preflight.html").read_text() and not list(tmp_path.glob("*.plan"))


@pytest.mark.parametrize("shot", ["hover", "orbit", "photo"])
def test_an_m200_gets_litchi_files_within_their_limits(tmp_path, shot):
    pylons, started, stayed_s = plan(tmp_path, "--uav", "m200-tb55", "--autopilot", "dji", "--shot", shot), 0, 0
    assert not list(tmp_path.glob("*.kmz"))
    for path in tmp_path.glob("sortie-*.csv"):
        rows = list(csv.DictReader(path.read_text().splitlines()))
        assert 2 <= len(rows) <= 99 and all(len(row) == 46 and None not in row.values() for row in rows)
        for a, b in pairwise((row["latitude"], row["longitude"], float(row["altitude(m)"])) for row in rows):
            assert 0.6 <= math.hypot(*offset_m(a, b), b[2] - a[2]) < 1999
        actions = [(row[f"actiontype{n}"], int(row[f"actionparam{n}"])) for row in rows for n in range(1, 16)]
        stays_ms = [value for kind, value in actions if kind == "0"]
        assert max(stays_ms) <= 32_000
        started, stayed_s = started + sum(kind in "12" for kind, _ in actions), stayed_s + sum(stays_ms) / 1000
    assert started == len(pylons) * (4 if shot == "photo" else 1)
    assert shot != "hover" or stayed_s == sum(int(pylon["record_s"]) for pylon in pylons.values())


def aircraft_file(folder, model):
    path = folder / "uav.yaml"
    path.write_text(f"format_version: 1\npreset: m30t\ndji_model: {model}\n")
    return path


@pytest.mark.parametrize(
    ("model", "lens", "codes", "name"),
    [
        ("m30t", "zoom", "67 1 53", "zoom"),
        ("m350", "thermal", "89 0 43", "ir"),
        ("m3e", "wide", "77 0 66", None),
        ("m3t", "wide", "77 1 67", "visable"),
        ("m4e", "wide", "99 0 88", "visable"),
        ("m4t", "Thermal", "99 1 89", "ir"),
        ("m4d", "wide", "100 0 98", "visable"),
        ("m400", "wide", "103 0 83", "wide"),
    ],
)
def test_each_model_has_its_codes_and_its_name_for_the_lens(tmp_path, model, lens, codes, name):
    plan(tmp_path, "--uav", aircraft_file(tmp_path, model), "--lens", lens)
    route = read_kmz(tmp_path / "sortie-01.kmz")
    found = [route.findtext(f".//{tag}") for tag in ("droneEnumValue", "droneSubEnumValue", "payloadEnumValue")]
    assert (" ".join(found), route.findtext(".//payloadLensIndex")) == (codes, name)


@pytest.mark.parametrize(("uav", "lens", "words"), [("m3e", "thermal", "cannot choose"), ("x500", "zoom", "Pilot 2")])
def test_a_lens_that_cannot_be_chosen_is_refused(tmp_path, capfd, uav, lens, words):
    with pytest.raises(subprocess.CalledProcessError):
        plan(tmp_path, "--uav", uav, "--lens", lens)
    assert words in capfd.readouterr().err


def checked_turns_and_length_m(route):
    turns = set()
    heading_deg, length_m = 0, 0
    for last, point in pairwise(route.iter("Placemark")):
        start, end = (each.findtext("Point/coordinates").split(",")[::-1] for each in (last, point))
        rise_m = float(point.findtext("executeHeight")) - float(last.findtext("executeHeight"))
        length_m += math.hypot(*offset_m(start, end), rise_m)
        if last.findtext(".//waypointHeadingMode") == "towardPOI":
            start, end = end, last.findtext(".//waypointPoiPoint").split(",")
        if math.hypot(*offset_m(start, end)) > 0.5:
            heading_deg = math.degrees(math.atan2(*offset_m(start, end)))
        for turn in point.iterfind(".//aircraftHeading/.."):
            to_deg, way = float(turn.findtext("aircraftHeading")), turn.findtext("aircraftPathMode")
            assert ((to_deg - heading_deg) * (1 if way == "clockwise" else -1) + 1) % 360 < 182
            heading_deg = to_deg
            turns.add(way)
    return turns, length_m


@pytest.mark.parametrize("shot", ["look", "photo"])
def test_the_nose_turns_the_short_way_and_the_totals_are_the_route_s(tmp_path, shot):
    plan(tmp_path, "--uav", "m350", "--shot", shot)
    # One sortie may film a whole line from one side, and so turn one way only.
    all_turns = set()
    for number, sortie in enumerate(json.loads((tmp_path / "plan.json").read_text())["sorties"], 1):
        route = read_kmz(tmp_path / f"sortie-{number:02}.kmz")
        turns, length_m = checked_turns_and_length_m(route)
        all_turns |= turns
        assert float(route.findtext(".//distance")) == pytest.approx(length_m, rel=0.002)
        assert float(route.findtext(".//duration")) == pytest.approx(sortie["duration_s"], abs=0.1)
    assert all_turns == {"clockwise", "counterClockwise"}
    template = zipfile.ZipFile(tmp_path / "sortie-01.kmz").read("wpmz/template.kml")
    assert 0 <= time.time() - int(ElementTree.fromstring(template).findtext(".//{*}createTime")) / 1000 < 90_000


@pytest.mark.parametrize(
    ("rows", "flags", "words"),
    [
        ("a,47,10.035,5", "--depot 47,10 --uav m30t --terrain slope.asc", "raise Max Altitude and Max Distance"),
        ("a,47,10.025,5", "--depot 47,10.036 --uav m30t --terrain slope.asc --shot orbit", "below the take-off point"),
        ("a,47,10.001,5", "--depot 47,10 --uav m30t --altitude-m 5", "first climbs to 8 m"),
        ("a,47,10.001,90", "--depot 47,10 --uav m200-tb55 --autopilot dji", "after 60 s"),
        ("a,47,10.001,5", "--depot 47,10 --uav m30t --lens thermal --shot look", "the thermal lens sees less"),
        (
            "a,47.14,10,5",
            "--depot 47,10 --uav m200-tb55 --autopilot dji --flight-time-min 120",
            "longer than 30 km",
        ),
    ],
)
def test_a_limit_of_the_aircraft_or_the_app_is_named(tmp_path, rows, flags, words):
    (tmp_path / "a.csv").write_text(f"id,lat,lon,record_s\n{rows}\n")
    command = ["sortie", "plan", tmp_path / "a.csv", "--iterations", "100", "--out", tmp_path / "out", *flags.split()]
    assert words in subprocess.check_output(command, cwd=CASES, text=True)
    for path in (tmp_path / "out").glob("*.kmz"):
        route = read_kmz(path)
        assert float(route.findtext(".//takeOffSecurityHeight")) >= 8
        assert all(float(subject.text.split(",")[2]) >= 0 for subject in route.iter("waypointPoiPoint"))
