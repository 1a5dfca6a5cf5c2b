"""A site with a ridge, and a mast for each kind of shot. Places are in metres from the depot."""

import json
import math
from itertools import pairwise

from sitl import metres_per_degree

ORIGIN = (47.4, 8.5)
CELL_DEG, HALF_CELLS = 0.00005, 260
STANDOFF_M, CLEARANCE_M = 14, 6
MASTS = {"look": (20, 25), "orbit": (105, 0), "photo": (100, 50)}


def ground_m(x, y):
    """Above the depot. The ridge runs north, 55 m east of it."""
    return 12 * math.cos(min(abs(x - 55) / 40, 1) * math.pi / 2) ** 2


def write_site(folder, **uav):
    (east_m, north_m), steps = metres_per_degree(ORIGIN[0]), range(-HALF_CELLS, HALF_CELLS + 1)
    rows = [[100 + ground_m(i * CELL_DEG * east_m, -j * CELL_DEG * north_m) for i in steps] for j in steps]
    south, west = (degrees - HALF_CELLS * CELL_DEG for degrees in ORIGIN)
    header = f"ncols {len(steps)}\nnrows {len(steps)}\nxllcenter {west}\nyllcenter {south}\ncellsize {CELL_DEG:f}\n"
    (folder / "ridge.asc").write_text(header + "\n".join(" ".join(f"{z:.2f}" for z in row) for row in rows))
    targets = [
        {"id": shot, "x": MASTS[shot][0], "y": MASTS[shot][1], "shot": shot, "height_m": 8, "width_m": 2}
        | {"record_s": 30 if shot == "orbit" else 6}
        for shot in MASTS
    ]
    site = {
        "origin": {"lat": ORIGIN[0], "lon": ORIGIN[1]},
        "depot": {"x": 0, "y": 0},
        "terrain": "ridge.asc",
        "altitude_m": 12,
        "clearance_m": CLEARANCE_M,
        "margin_m": 4,
        "standoff_m": STANDOFF_M,
        "sides": 3,
        "uav": {"preset": "x500", **uav},
        "targets": targets,
    }
    (folder / "site.yaml").write_text(json.dumps(site))
    return folder / "site.yaml"


def least_height_m(track):
    """Over the ground, away from the take-off and the landing."""
    return min(z - ground_m(x, y) for x, y, z in track if math.hypot(x, y) > 4)


def off_subject_deg(position, heading_deg, shot):
    bearing_deg = math.degrees(math.atan2(MASTS[shot][0] - position[0], MASTS[shot][1] - position[1]))
    return abs((heading_deg - bearing_deg + 180) % 360 - 180)


def share_aimed(poses, shot):
    """Of (position, compass heading) pairs, those with the nose within 10 degrees of the mast."""
    return sum(off_subject_deg(*pose, shot) <= 10 for pose in poses) / len(poses)


def swept_deg(positions, shot):
    """How far round the mast the track goes."""
    angles = [math.degrees(math.atan2(y - MASTS[shot][1], x - MASTS[shot][0])) for x, y, _ in positions]
    return abs(sum((b - a + 180) % 360 - 180 for a, b in pairwise(angles)))
