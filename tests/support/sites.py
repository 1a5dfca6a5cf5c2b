"""Plans a site with the `sortie` command, and measures a flown track against the site's own file."""

import json
import math
import os
import subprocess
from itertools import pairwise
from pathlib import Path

import yaml

OWN = Path(__file__).parents[1] / "sitl/sites"
MORE = Path(os.environ.get("SORTIE_REFERENCE_DATA", OWN), "flights/sites")


def to_segment_m(point, a, b):
    dx, dy = b[0] - a[0], b[1] - a[1]
    share = min(1, max(0, ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy)))
    return math.dist(point[:2], (a[0] + share * dx, a[1] + share * dy))


def clearance_m(zone, point):
    """Negative on the forbidden side."""
    if "center" in zone:
        outside_m = math.dist(point[:2], (zone["center"]["x"], zone["center"]["y"])) - zone["radius_m"]
    else:
        corners = [(corner["x"], corner["y"]) for corner in zone["polygon"]]
        edges, (x, y) = list(pairwise([*corners, corners[0]])), point[:2]
        passed = sum(
            (a[1] > y) != (b[1] > y) and a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) > x for a, b in edges
        )
        outside_m = min(to_segment_m(point, a, b) for a, b in edges) * (-1) ** passed
    return -outside_m if zone.get("stay_inside") else outside_m


class Site:
    def __init__(self, path):
        self.path, self.text = path, yaml.safe_load(Path(path).read_text())
        self.origin = self.text["origin"]["lat"], self.text["origin"]["lon"]
        self.margin_m = self.text.get("margin_m", 10)

    def plan_into(self, folder, *flags):
        command = ["sortie", "plan", self.path, "--iterations", "2000", "--threads", "1", "--out", folder, *flags]
        subprocess.run(command, check=True, capture_output=True)
        return json.loads((folder / "plan.json").read_text())

    def least_clearance_m(self, flight):
        zones = self.text.get("zones", [])
        return min((clearance_m(zone, sample.position) for zone in zones for sample in flight.track), default=math.inf)

    def filmed_whole(self, flight):
        """By the camera's commands and the autopilot's track: the ids, once for each whole clip."""
        ids = []
        for start_s, end_s in ([*video, flight.track[-1].time_s][:2] for video in flight.videos):
            for target in self.text["targets"]:
                record_s = target.get("record_s", self.text.get("record_s"))
                place = target["x"], target["y"], target.get("altitude_m", self.text.get("altitude_m", 30))
                samples = flight.during(start_s - 0.1, start_s + max(record_s - 0.6, 0.1))
                is_there = samples and all(math.dist(sample.position, place) < 2.5 for sample in samples)
                if is_there and end_s - start_s >= record_s - 0.6:
                    ids.append(target["id"])
        return ids
