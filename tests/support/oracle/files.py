"""Reads an exported sortie: its line, its clips, its ways home and its parameters."""

import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

import numpy as np
from pymavlink import mavwp

WAYPOINT, LAND, TAKEOFF, SPEED, RETURN_PATH, AIM, RELEASE = 16, 21, 22, 178, 188, 195, 197
PHOTO, START_VIDEO, STOP_VIDEO = 2000, 2500, 2501


@dataclass
class Step:
    """A place, the speed on the way there, and the commands that follow it."""

    point: np.ndarray
    item: int = 0
    hold_s: float = 0
    speed_mps: float = 0
    subject: np.ndarray | None = None
    then: list[int] = field(default_factory=list)
    heading_deg: float | None = None


@dataclass
class Exported:
    name: str
    steps: list[Step]
    ways: list[list[Step]]
    return_m: float
    item_count: int
    parameters: dict[str, float]

    @property
    def points(self):
        return np.array([step.point for step in self.steps])


def parameter_file(mission, autopilot):
    """The sortie's own if it has one, or else the job's."""
    own = mission.with_suffix({"px4": ".params", "ardupilot": ".param"}[autopilot])
    return own if own.exists() else own.with_stem(autopilot)


def read_parameters(path):
    rows = [line.replace(",", " ").split() for line in path.read_text().splitlines() if not line.startswith("#")]
    return {row[0]: float(row[1]) for row in (row[2:] if len(row) == 5 else row for row in rows)}


def read_waypoints(path, plane):
    loader, flights, speed_mps, subject = mavwp.MAVWPLoader(), [[]], 0, None
    loader.load(str(path))
    items = loader.wpoints[1:]
    places = plane.metres(*zip(*((i.x, i.y) if i.frame == 3 else (items[0].x, items[0].y) for i in items), strict=True))
    for number, (item, place) in enumerate(zip(items, places, strict=True)):
        point = np.append(place, item.z)
        if item.command in (WAYPOINT, TAKEOFF, LAND):
            flights[-1].append(Step(point, number, item.param1, speed_mps, subject))
            flights += [[]] * (item.command == LAND)
        elif item.command == RETURN_PATH:
            flights[-1] = []
        else:
            flights[-1][-1].then.append(item.command)
            speed_mps = item.param2 if item.command == SPEED else speed_mps
            subject = {AIM: point, RELEASE: None}.get(item.command, subject)
    parameters = {}
    for autopilot in ("px4", "ardupilot"):
        if (file := parameter_file(path, autopilot)).exists():
            parameters |= read_parameters(file)
    return_m = parameters.get("RTL_RETURN_ALT", parameters.get("RTL_ALT_M"))
    return Exported(path.name, flights[0], flights[1:-1], return_m, len(loader.wpoints), parameters)


def read_kmz(path, plane):
    root = ElementTree.fromstring(zipfile.ZipFile(path).read("wpmz/waylines.wpml"))
    codes, steps, speed_mps = {"startRecord": START_VIDEO, "stopRecord": STOP_VIDEO, "takePhoto": PHOTO}, [], 0
    for mark in root.iterfind(".//{*}Placemark"):
        heading_deg = None
        longitude, latitude = map(float, mark.findtext(".//{*}coordinates").split(","))
        point = np.append(plane.metres([latitude], [longitude])[0], float(mark.findtext("{*}executeHeight")))
        steps.append(Step(point, speed_mps=speed_mps))
        for action in mark.iterfind(".//{*}action"):
            if (function := action.findtext("{*}actionActuatorFunc")) == "hover":
                steps.append(Step(point, hold_s=float(action.findtext(".//{*}hoverTime")), speed_mps=speed_mps))
            elif function == "rotateYaw":
                heading_deg = float(action.findtext(".//{*}aircraftHeading"))
            elif function in codes:
                steps[-1].then.append(codes[function])
                steps[-1].heading_deg = heading_deg
        speed_mps = float(mark.findtext("{*}waypointSpeed"))
    steps.append(Step(steps[-1].point * [1, 1, 0], speed_mps=speed_mps))
    count = len(root.findall(".//{*}Placemark"))
    return Exported(path.name, steps, [], float(root.findtext(".//{*}globalRTHHeight")), count, {})


def read_folder(folder, plane):
    missions = [read_waypoints(path, plane) for path in sorted(folder.glob("sortie-*.waypoints"))]
    return missions or [read_kmz(path, plane) for path in sorted(folder.glob("sortie-*.kmz"))]
