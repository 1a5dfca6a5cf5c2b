"""A job's ground, structures and zones, in metres east, north and above the take-off point."""

import functools
import math
from itertools import pairwise

import numpy as np
import rasterio
from rasterio.warp import transform

# Rounding in the files, and in the map from the plane to a terrain file's cells.
TOLERANCE_M = 0.5


def along(start, end, step_m):
    start, end = np.asarray(start, float), np.asarray(end, float)
    return np.linspace(start, end, math.ceil(math.dist(start, end) / step_m) + 1)


def along_all(corners, step_m):
    return np.vstack([corners[:1], *(along(a, b, step_m) for a, b in pairwise(corners))])


def to_legs_m(points, starts, ends):
    """The distance from each point to each leg."""
    legs, offsets = ends - starts, points[:, None] - starts
    shares = ((offsets * legs).sum(2) / np.maximum((legs * legs).sum(1), 1e-12)).clip(0, 1)
    return np.linalg.norm(offsets - shares[:, :, None] * legs, axis=2)


def interpolated(samples, columns, rows):
    columns, rows = columns.clip(0, samples.shape[1] - 1.001), rows.clip(0, samples.shape[0] - 1.001)
    (across, left), (down, top) = np.modf(columns), np.modf(rows)
    left, top = left.astype(int), top.astype(int)
    upper = samples[top, left] * (1 - across) + samples[top, left + 1] * across
    lower = samples[top + 1, left] * (1 - across) + samples[top + 1, left + 1] * across
    return upper * (1 - down) + lower * down


class Plane:
    def __init__(self, depot):
        self.crs = f"+proj=aeqd +lat_0={depot['lat']} +lon_0={depot['lon']} +ellps=WGS84"

    def metres(self, latitudes, longitudes):
        return np.array(transform("EPSG:4326", self.crs, longitudes, latitudes)).T

    def point(self, place):
        return self.metres([place["lat"]], [place["lon"]])[0]

    def place(self, point):
        [longitude], [latitude] = transform(self.crs, "EPSG:4326", [point[0]], [point[1]])
        return {"lat": round(latitude, 7), "lon": round(longitude, 7)}


class Terrain:
    HALF_M, KNOTS = 3000, 13

    def __init__(self, path, plane):
        with rasterio.open(path) as file:
            self.samples, crs, to_cell = file.read(1).astype(float), file.crs or "EPSG:4326", ~file.transform
        east, north = np.meshgrid(*[np.linspace(-self.HALF_M, self.HALF_M, self.KNOTS)] * 2)
        cells = to_cell * tuple(map(np.array, transform(plane.crs, crs, east.ravel(), north.ravel())))
        self.knots = [part.reshape(east.shape) - 0.5 for part in cells]

    def elevation_m(self, points):
        at = (points[:, :2] + self.HALF_M) * (self.KNOTS - 1) / (2 * self.HALF_M)
        return interpolated(self.samples, *(interpolated(part, *at.T) for part in self.knots))


class World:
    def __init__(self, job):
        self.job, self.plane = job, Plane(job["depot"])
        self.terrain = Terrain(job["terrain"], self.plane) if "terrain" in job else None
        pad_m = self.terrain.elevation_m(np.zeros((1, 2)))[0] if self.terrain else 0
        self.takeoff_m = job.get("elevation_m", pad_m)
        self.margin_m = job.get("margin_m", 10)
        self.clearance_m = job.get("clearance_m", 20) if self.terrain else 0
        self.max_height_m = job.get("max_height_m", 120 if self.terrain else math.inf)

    @functools.cached_property
    def targets(self):
        points = [self.plane.point(target) for target in self.job["targets"]]
        feet_m = self.ground_m(np.array(points))
        return [
            {**target, "point": point, "foot_m": foot_m}
            for target, point, foot_m in zip(self.job["targets"], points, feet_m, strict=True)
        ]

    @functools.cached_property
    def zones(self):
        return [
            {**zone, "points": np.array([self.plane.point(at) for at in zone.get("polygon") or [zone["center"]]])}
            for zone in self.job.get("zones", [])
        ]

    def ground_m(self, points):
        return self.terrain.elevation_m(points) - self.takeoff_m if self.terrain else np.zeros(len(points))

    def outside_m(self, zone, points):
        """Negative within its outline."""
        corners, flat = zone["points"], points[:, :2]
        if "radius_m" in zone:
            return np.linalg.norm(flat - corners[0], axis=1) - zone["radius_m"]
        following = np.roll(corners, -1, axis=0)
        bearings = np.angle((corners - flat[:, None]) @ [1, 1j] / ((following - flat[:, None]) @ [1, 1j]))
        return to_legs_m(flat, corners, following).min(1) * np.where(np.abs(bearings.sum(1)) > math.pi, -1, 1)

    def zone_room_m(self, zone, points, ground_m):
        """Negative where a point is on the forbidden side."""

        def level_m(name, otherwise):
            if f"{name}_m" in zone:
                return ground_m + zone[f"{name}_m"]
            return zone.get(f"{name}_amsl_m", otherwise) - self.takeoff_m

        above_m = points[:, 2] - level_m("ceiling", math.inf)
        if zone.get("stay_inside"):
            return -np.maximum(self.outside_m(zone, points), above_m)
        return np.maximum.reduce([self.outside_m(zone, points), above_m, level_m("floor", -math.inf) - points[:, 2]])

    def structure_room_m(self, target, points):
        beside_m = np.linalg.norm(points[:, :2] - target["point"], axis=1) - target.get("width_m", 10) / 2
        return np.maximum(beside_m, points[:, 2] - target["foot_m"] - target["height_m"])

    def wires_room_m(self, towers, points):
        """To the wall under the line between two towers' tops."""
        start, end = (tower["point"] for tower in towers)
        shares = ((points[:, :2] - start) @ (end - start) / math.dist(start, end) ** 2).clip(0, 1)
        beside_m = np.linalg.norm(points[:, :2] - start - shares[:, None] * (end - start), axis=1) - 5
        tops_m = np.interp(shares, [0, 1], [tower["foot_m"] + tower["height_m"] for tower in towers])
        return np.maximum(beside_m, points[:, 2] - tops_m)

    def rooms_m(self, points):
        """The least room that these points have to each thing, by its kind and name."""
        ground_m = self.ground_m(points)
        rooms_m = {("height", ""): self.max_height_m - (points[:, 2] - ground_m).max()}
        for target in self.targets:
            if target.get("height_m"):
                rooms_m["structure", target["id"]] = self.structure_room_m(target, points).min()
            if "hub_height_m" in target:
                hub = [*target["point"], target["foot_m"] + target["hub_height_m"]]
                to_hub_m = np.linalg.norm(points - hub, axis=1).min()
                rooms_m["structure", target["id"]] = to_hub_m - target["rotor_diameter_m"] / 2
        for towers in pairwise(target for target in self.targets if "line" in target):
            rooms_m["structure", f"wires after {towers[0]['id']}"] = self.wires_room_m(towers, points).min()
        for zone in self.zones:
            rooms_m["zone", zone["name"]] = self.zone_room_m(zone, points, ground_m).min()
        return rooms_m

    def over_ground_m(self, points):
        return (points[:, 2] - self.ground_m(points)).min(initial=math.inf)
