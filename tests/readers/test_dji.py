"""DJI's files, against what WPML's specification requires and against Litchi's limits."""

import csv
import math
import os
import subprocess
import zipfile
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "config/examples"
CONFIG = (
    "flyToWaylineMode finishAction exitOnRCLost takeOffSecurityHeight globalTransitionalSpeed droneInfo payloadInfo"
)
# The children that each element must have, in each file.
COMMON = {
    "missionConfig": CONFIG,
    "droneInfo": "droneEnumValue droneSubEnumValue",
    "payloadInfo": "payloadEnumValue payloadPositionIndex",
    "waypointHeadingParam": "waypointHeadingMode",
    "waypointTurnParam": "waypointTurnMode",
    "actionGroup": "actionGroupId actionGroupStartIndex actionGroupEndIndex actionGroupMode actionTrigger action",
    "action": "actionId actionActuatorFunc actionActuatorFuncParam",
}
REQUIRED = {
    "wpmz/template.kml": {
        **COMMON,
        "Folder": "templateType templateId waylineCoordinateSysParam autoFlightSpeed globalHeight gimbalPitchMode"
        " globalWaypointHeadingParam globalWaypointTurnMode globalUseStraightLine",
        "Placemark": "Point index useGlobalHeight height ellipsoidHeight useGlobalSpeed useGlobalHeadingParam"
        " useGlobalTurnParam",
    },
    "wpmz/waylines.wpml": {
        **COMMON,
        "Folder": "templateId waylineId executeHeightMode autoFlightSpeed",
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


@pytest.mark.skipif("SORTIE_DJI_SAMPLE" not in os.environ, reason="needs the KMZ of DJI's Payload SDK")
def test_dji_s_own_sample_passes_the_same_reader():
    assert len(list(read_kmz(os.environ["SORTIE_DJI_SAMPLE"]).iter("Placemark"))) == 14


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
