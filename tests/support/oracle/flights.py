"""The flights that a mission file can cause, as each autopilot flies them."""

import math
from itertools import pairwise

import numpy as np

from .files import SPEED, Step
from .world import along, to_legs_m

# PX4's defaults.
CLIMB_MPS, DESCENT_MPS = 3.0, 1.5


def parted(start, end, speed_mps, step_m):
    """With the level and the vertical part each at full speed."""
    points, rise_m = along(start, end, step_m), end[2] - start[2]
    time_s = np.linalg.norm(points[:, :2] - start[:2], axis=1) / speed_mps
    points[:, 2] = start[2] + np.clip(rise_m, -DESCENT_MPS * time_s, CLIMB_MPS * time_s)
    return points


def least_time_s(start, end, speed_mps):
    rise_m = end[2] - start[2]
    return max(math.dist(start[:2], end[:2]) / speed_mps, rise_m / CLIMB_MPS, -rise_m / DESCENT_MPS)


def moments(sortie, cruise_mps, step_m):
    """Where a failsafe may come: the place, the step that it is flying to, and the least time flown."""
    flown_s = sortie.steps[0].point[2] / CLIMB_MPS
    for index, (before, step) in enumerate(pairwise(sortie.steps[:-1]), 1):
        leg_s = least_time_s(before.point, step.point, step.speed_mps or cruise_mps) + step.hold_s
        points = along(before.point, step.point, step_m)
        for point, share in zip(points, np.linspace(0, 1, len(points)), strict=True):
            yield point, index, flown_s + share * leg_s
        flown_s += leg_s


def px4_way_home(sortie, index):
    """RTL_TYPE 4."""
    current, landing = sortie.steps[index].item, sortie.steps[-1].item
    if landing - current < current:
        return sortie.steps[index:]
    return [*sortie.steps[index - 1 :: -1], Step(np.zeros(3))]


def ardupilot_way_home(sortie, point):
    """To the end of the nearest leg. Of equally near ways, it takes the last."""
    best_m, best = math.inf, None
    for way in sortie.ways:
        corners = np.array([step.point for step in way])
        distances_m = to_legs_m(point[None], np.vstack([corners[:1], corners[:-1]]), corners)[0]
        if distances_m.min() <= best_m:
            best_m, best = distances_m.min(), way[distances_m.argmin() :]
    return best


def way_time_s(point, way, speed_mps):
    return sum(least_time_s(a, b, speed_mps) for a, b in pairwise([point, *(step.point for step in way)]))


def metres_until_speed(point, way):
    """How far it goes on at an orbit's speed."""
    last = next((index for index, step in enumerate(way) if SPEED in step.then), len(way))
    return sum(math.dist(a, b) for a, b in pairwise([point, *(step.point for step in way[: last + 1])]))


def straight_return(point, height_m):
    top_m = max(height_m, point[2])
    return np.array([point, [*point[:2], top_m], [0, 0, top_m], [0, 0, 0]])
