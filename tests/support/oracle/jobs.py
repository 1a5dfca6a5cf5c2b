"""Makes a random job of a seed."""

import math
import os
import random
from pathlib import Path

import numpy as np
import rasterio
from rasterio.transform import from_origin

from .world import World, to_legs_m

REAL_TERRAIN = Path(os.environ.get("SORTIE_REFERENCE_DATA", "."), "dem/N00E010.hgt")
SIDE, CELL_DEG = 240, 0.0003


def write_hills(path, depot, rng):
    """Waves of many lengths and directions, from rolling to steep."""
    rows, columns = np.mgrid[:SIDE, :SIDE]
    heights, steepness = np.full((SIDE, SIDE), rng.uniform(300, 900)), rng.uniform(0.3, 1.3)
    for _ in range(9):
        cells, bearing = rng.uniform(2, 25), rng.uniform(0, math.tau)
        phase = (rows * math.cos(bearing) + columns * math.sin(bearing)) / cells + rng.uniform(0, math.tau)
        heights += 2.5 * steepness * cells * np.sin(phase)
    corner = from_origin(depot["lon"] - SIDE * CELL_DEG / 2, depot["lat"] + SIDE * CELL_DEG / 2, CELL_DEG, CELL_DEG)
    with rasterio.open(path, "w", "GTiff", SIDE, SIDE, 1, "EPSG:4326", corner, "float32") as file:
        file.write(heights.astype("float32"), 1)


def around(rng, least_m, most_m, centre=(0, 0)):
    bearing = rng.uniform(0, math.tau)
    return centre + rng.uniform(least_m, most_m) * np.array([math.sin(bearing), math.cos(bearing)])


def outline(rng, world, centre, radii_m):
    count = rng.randint(4, 7)
    bearings = rng.uniform(0, 1) + math.tau * np.arange(count) / count
    return [world.plane.place(centre + rng.uniform(*radii_m) * np.array([math.sin(b), math.cos(b)])) for b in bearings]


def make_target(rng, world, number, point):
    target = {"id": f"T{number}", **world.plane.place(point), "record_s": rng.choice([4, 15, 60])}
    target["shot"] = rng.choice(["hover", "look", "orbit", "photo"])
    if rng.random() < 0.8:
        target |= {"height_m": rng.randint(15, 95), "width_m": rng.choice([3, 10, 20])}
    if rng.random() < 0.4:
        ground_m, over_m = world.ground_m(point[None])[0], rng.randint(25, 90)
        datum = rng.choice(["takeoff", "sea", "ground" if world.terrain else "takeoff"])
        base_m = {"takeoff": ground_m, "sea": ground_m + world.takeoff_m, "ground": 0}[datum]
        target |= {"altitude_datum": datum, "altitude_m": round(float(base_m) + over_m, 1)}
    if target["shot"] != "hover" and rng.random() < 0.3:
        target |= {"standoff_m": rng.choice([20, 35, 50]), "bearing_deg": rng.randrange(360)}
    return target


def add_line_and_turbine(rng, world, job, reach_m):
    """They stand clear of the depot and of the other targets."""
    taken = [np.zeros(2), *(world.plane.point(target) for target in job["targets"])]
    start, step = around(rng, 100, reach_m / 2), around(rng, 120, 300)
    towers = np.array([start + number * step + around(rng, 0, 25) for number in range(-1, 3)])
    if to_legs_m(np.array(taken), towers[:-1], towers[1:]).min() > 45:
        for number, point in enumerate(towers):
            tower = make_target(rng, world, f"L{number}", point)
            job["targets"].append(tower | {"line": "L", "height_m": rng.randint(20, 50), "width_m": 10})
            if tower["shot"] in ("orbit", "photo") and rng.random() < 0.4:
                job["targets"][-1]["levels"] = 2
    point = around(rng, 150, reach_m)
    if to_legs_m(point[None], towers[:-1], towers[1:]).min() > 100 and all(math.dist(point, at) > 100 for at in taken):
        sizes = {"hub_height_m": rng.randint(40, 70), "rotor_diameter_m": rng.randint(40, 70)}
        job["targets"].append({"id": "W", **world.plane.place(point), "record_s": 10, "shot": "look", **sizes})


def make_zone(rng, world, number, reach_m):
    size_m = rng.uniform(25, reach_m / 4)
    centre = around(rng, size_m + 50, reach_m)
    if rng.random() < 0.5:
        zone = {"center": world.plane.place(centre), "radius_m": round(size_m)}
    else:
        zone = {"polygon": outline(rng, world, centre, (size_m / 2, size_m))}
    sea_m = round(world.takeoff_m + world.ground_m(centre[None])[0])
    low_m, high_m = rng.randint(15, 50), rng.randint(55, 130)
    heights = [{}, {}, {"floor_m": high_m}, {"floor_amsl_m": sea_m + high_m}, {"ceiling_m": low_m}]
    heights += [{"ceiling_amsl_m": sea_m + low_m}, {"floor_m": high_m, "ceiling_m": high_m + 40}]
    return {"name": f"Z{number}", **zone, **rng.choice(heights)}


def make_job(seed, folder, autopilot="any", is_real=False, most_targets=10):
    """With `is_real`, it lies on the reference data's terrain."""
    rng = random.Random(seed)
    job = {"depot": {"lat": round(rng.uniform(-40, 40), 5), "lon": round(rng.uniform(-175, 175), 5)}}
    if is_real:
        job["depot"] = {"lat": round(rng.uniform(0.3, 0.9), 5), "lon": round(rng.uniform(10.2, 10.9), 5)}
        job["terrain"] = str(REAL_TERRAIN)
    elif rng.random() < 0.75:
        job["terrain"] = str(folder / "hills.tif")
        write_hills(job["terrain"], job["depot"], rng)
    else:
        job["elevation_m"] = rng.randint(5, 1200)
    job |= {"altitude_m": rng.choice([30, 45]), "margin_m": rng.choice([6, 10, 10, 15])}
    job |= rng.choice([{}, {"max_height_m": 150}, {"max_height_m": 250}])
    job |= rng.choice([{}, {"wind": {"speed_mps": rng.randint(1, 4), "from_deg": rng.randrange(360)}}])
    job["uav"] = {"flight_time_min": rng.choice([18, 30]), "cruise_speed_mps": rng.choice([6, 8, 10])}
    autopilot = rng.choice(["px4", "ardupilot", "ardupilot", "dji", None]) if autopilot == "any" else autopilot
    job["uav"] |= {"autopilot": autopilot} if autopilot else {}
    job["uav"] |= rng.choice([{}, {}, {"max_mission_items": 140}])

    world, reach_m, points = World(job), rng.uniform(300, 1200), []
    for _ in range(rng.randint(3, most_targets)):
        is_neighbour = points and rng.random() < 0.3
        point = around(rng, 40, 90, rng.choice(points)) if is_neighbour else around(rng, 60, reach_m)
        if all(math.dist(point, other) > 39 for other in [*points, (0, 0)]):
            points.append(point)
    job["targets"] = [make_target(rng, world, number, point) for number, point in enumerate(points)]
    job["zones"] = [make_zone(rng, world, number, reach_m) for number in range(rng.randint(1, 4))]
    if rng.random() < 0.25:
        fence = {"name": "fence", "stay_inside": True, **rng.choice([{}, {"ceiling_m": 140}])}
        job["zones"].append(fence | {"polygon": outline(rng, world, np.zeros(2), (1.3 * reach_m, 1.6 * reach_m))})
    if seed % 2:
        add_line_and_turbine(rng, world, job, reach_m)
    return job
