"""Terrain as GDAL writes it, and missions as rasterio and pymavlink read them."""

import json
import math
import os
import random
import subprocess
import zipfile
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import rasterio
from pymavlink import mavwp
from rasterio.transform import Affine, from_origin
from rasterio.warp import transform

EXAMPLES = Path(__file__).resolve().parents[2] / "config/examples"
DEM = Path(os.environ.get("SORTIE_REFERENCE_DATA", "."), "dem")
SIDE = 120


def hills():
    rows, columns = np.mgrid[:SIDE, :SIDE]
    return np.round(400 + 60 * np.sin(columns / 9) * np.cos(rows / 7) + rows + 2 * columns)


class Ground:
    def __init__(self, path, unit_m=1.0):
        with rasterio.open(path) as file:
            self.heights, self.crs, self.to_cell = file.read(1) * unit_m, file.crs or "EPSG:4326", ~file.transform

    def cells(self, latitudes, longitudes):
        return self.to_cell * tuple(map(np.array, transform("EPSG:4326", self.crs, longitudes, latitudes)))

    def nearest(self, latitudes, longitudes):
        columns, rows = self.cells(latitudes, longitudes)
        return self.heights[rows.astype(int), columns.astype(int)]

    def bilinear(self, latitudes, longitudes):
        (across, column), (down, row) = (np.modf(part - 0.5) for part in self.cells(latitudes, longitudes))
        weights = [(0, 1 - across), (1, across)], [(0, 1 - down), (1, down)]
        return sum(
            self.heights[row.astype(int) + j, column.astype(int) + i] * a * b
            for i, a in weights[0]
            for j, b in weights[1]
        )


def plan(folder, depot, places, *flags):
    (folder / "a.csv").write_text("lat,lon\n" + "".join(f"{lat},{lon}\n" for lat, lon in places))
    command = ["sortie", "plan", "a.csv", f"--depot={depot[0]},{depot[1]}", "--uav", "m200-tb55", "--record-s", "5"]
    flags = ["--altitude-m", "40", "--iterations", "500", "--out", "job", *flags]
    return subprocess.run([*command, *flags], cwd=folder, capture_output=True, text=True, check=False)


def assert_heights_agree(folder, ground, depot, places, *files):
    done = plan(folder, depot, places, *(flag for file in files for flag in ("--terrain", file)))
    assert done.returncode == 0, done.stderr
    sorties = json.loads((folder / "job/plan.json").read_text())["sorties"]
    heights = {w["target_id"]: w["position"][2] for s in sorties for w in s["waypoints"] if w["kind"] == "record"}
    depot_m, *grounds_m = ground.bilinear(*zip(depot, *places, strict=True))
    expected = {str(number): ground_m - depot_m + 40 for number, ground_m in enumerate(grounds_m, 1)}
    assert heights == pytest.approx(expected, abs=0.1)


def write(path, crs, place, heights, tags=None, unit=None, **options):
    options = {"driver": "GTiff", "dtype": "float32", "count": 1, **options}
    rows, columns = heights.shape
    with rasterio.open(path, "w", width=columns, height=rows, crs=crs, transform=place, **options) as file:
        file.write(heights.astype(options["dtype"]), 1)
        file.update_tags(**(tags or {}))
        if unit:
            file.units = [unit]


def places_in(crs, place):
    cells = [(60.3, 60.8), (40.1, 45.5), (75.7, 50.2), (66.5, 80.5)]
    longitudes, latitudes = transform(crs, "EPSG:4326", *zip(*(place * cell for cell in cells), strict=True))
    depot, *places = zip(latitudes, longitudes, strict=True)
    return depot, places


DEGREES = "EPSG:4326", from_origin(-6.02, 37.43, 0.0003, 0.0003)
UTM = "EPSG:32717", from_origin(794000, 8935000, 30, 30)
FEET = "EPSG:2227", from_origin(6000000, 2100000, 100, 100)
TILES = {"tiled": True, "blockxsize": 32, "blockysize": 32}


@pytest.mark.parametrize(
    ("grid", "options"),
    [
        (DEGREES, {}),
        (DEGREES, {"tags": {"AREA_OR_POINT": "Point"}, "compress": "deflate", "predictor": 3, **TILES}),
        (DEGREES, {"compress": "zstd", **TILES}),
        (DEGREES, {"dtype": "int16", "compress": "lzw", "predictor": 2, "endianness": "big"}),
        (("EPSG:4269", from_origin(-105, 40, 0.0003, 0.0003)), {"dtype": "uint16", "compress": "packbits"}),
        (("EPSG:4326", from_origin(179.982, -17, 0.0003, 0.0003)), {}),
        (UTM, {"compress": "deflate", "predictor": 2, "bigtiff": "yes", "nodata": -9999, **TILES}),
        (UTM, {"driver": "COG", "dtype": "float64"}),
        ((UTM[0], UTM[1] * Affine.rotation(20)), {}),
        (FEET, {"unit": "US survey foot"}),
        (("EPSG:2227+6360", FEET[1]), {}),
        (UTM, {"driver": "AAIGrid"}),
        (("EPSG:25832", from_origin(600000, 5200000, 25, 25)), {"driver": "AAIGrid"}),
        (("EPSG:2154", from_origin(900000, 6500000, 25, 25)), {"driver": "AAIGrid"}),
        (DEGREES, {"driver": "AAIGrid"}),
    ],
)
def test_heights_agree_with_rasterio(tmp_path, grid, options):
    path = tmp_path / ("dem.asc" if options.get("driver") == "AAIGrid" else "dem.tif")
    write(path, *grid, hills(), **options)
    unit_m = 1200 / 3937 if grid[1] == FEET[1] else 1
    ground = Ground(path, unit_m)
    depot, places = places_in(*grid)
    if grid[1].c > 179 and grid[0] == "EPSG:4326":
        depot, *places = ((lat, lon % 360) for lat, lon in [depot, *places])
    assert_heights_agree(tmp_path, ground, depot, places, path)


def test_two_tiles_are_one_ground(tmp_path):
    crs, place = UTM
    write(tmp_path / "whole.tif", crs, place, hills())
    write(tmp_path / "west.tif", crs, place, hills()[:, :55])
    write(tmp_path / "east.tif", crs, place * Affine.translation(55, 0), hills()[:, 55:])
    assert_heights_agree(tmp_path, Ground(tmp_path / "whole.tif"), *places_in(*UTM), "west.tif", "east.tif")
    done = plan(tmp_path, *places_in(*UTM), "--terrain", "east.tif")
    assert done.returncode == 1 and 'target "1": the terrain has no height at or beside latitude' in done.stderr


def test_an_hgt_file_is_read_plain_or_zipped(tmp_path):
    rows, columns = np.mgrid[:1201, :1201]
    (500 + 80 * np.sin(columns / 5) * np.cos(rows / 4)).astype(">i2").tofile(tmp_path / "S34W071.hgt")
    with zipfile.ZipFile(tmp_path / "S34W071.SRTMGL3.hgt.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(tmp_path / "S34W071.hgt", "S34W071.hgt")
    for name in ["S34W071.hgt", "S34W071.SRTMGL3.hgt.zip"]:
        places = [(-33.504, -70.497), (-33.4912, -70.5033)]
        assert_heights_agree(tmp_path, Ground(tmp_path / "S34W071.hgt"), (-33.5, -70.5), places, name)


@pytest.mark.parametrize(
    ("grid", "options", "words"),
    [
        (("+proj=laea +lat_0=37 +lon_0=-6 +ellps=WGS84", from_origin(0, 0, 30, 30)), {}, "has no EPSG code"),
        (FEET, {}, "does not say whether its heights are"),
        (UTM, {"dtype": "uint8", "count": 3}, "this is a picture"),
        (UTM, {"compress": "lerc"}, "gdal_translate"),
        (UTM, {"nodata": hills()[60, 60]}, "no height at the depot"),
    ],
)
def test_doubtful_terrain_is_refused(tmp_path, grid, options, words):
    write(tmp_path / "dem.tif", *grid, hills(), **options)
    done = plan(tmp_path, *places_in(*grid), "--terrain", "dem.tif")
    assert done.returncode == 2 and words in done.stderr


def test_a_sparse_tile_is_a_void(tmp_path):
    heights = hills()
    heights[32:48, 32:48] = -9999
    write(tmp_path / "dem.tif", *UTM, heights, nodata=-9999, sparse_ok=True, tiled=True, blockxsize=16, blockysize=16)
    done = plan(tmp_path, *places_in(*UTM), "--terrain", "dem.tif", "--skip-unreachable")
    assert 'Skipped target "1": the terrain has no height' in done.stdout and "2 targets filmed" in done.stdout


@pytest.mark.parametrize(
    ("inner", "options"),
    [(True, {}), (True, {"compress": "lzw", **TILES}), (False, {}), (None, {}), (None, {"interleave": "band"})],
)
def test_a_mask_or_an_alpha_band_marks_a_void(tmp_path, inner, options):
    known = np.full((SIDE, SIDE), 255, "uint8")
    known[37:48, 35:43] = 0
    heights, (crs, place) = np.where(known, hills(), 0).astype("uint16"), UTM
    options = {**options, "count": 2, "alpha": "yes"} if inner is None else {**options, "count": 1}
    with (
        rasterio.Env(GDAL_TIFF_INTERNAL_MASK=bool(inner)),
        rasterio.open(
            tmp_path / "dem.tif", "w", "GTiff", SIDE, SIDE, crs=crs, transform=place, dtype="uint16", **options
        ) as file,
    ):
        file.write(heights, 1)
        if inner is None:
            file.write(known.astype("uint16"), 2)
        else:
            file.write_mask(known)
    done = plan(tmp_path, *places_in(*UTM), "--terrain", "dem.tif", "--skip-unreachable")
    assert 'Skipped target "1": the terrain has no height' in done.stdout and "2 targets filmed" in done.stdout


def heights_over_ground(job, ground, depot):
    """The least over the corridor, whichever way the ground is read between samples, and the greatest."""
    least_m, most_m, takeoff_m = math.inf, 0, ground.bilinear([depot[0]], [depot[1]])[0]
    degrees_per_m = np.array([1 / 111_000, 1 / (111_000 * math.cos(math.radians(depot[0])))])
    for path in job.glob("*.waypoints"):
        loader = mavwp.MAVWPLoader()
        loader.load(str(path))
        track = [np.array([i.x, i.y, i.z]) for i in loader.wpoints[1:] if i.command in (16, 22)]
        for a, b in pairwise(track):
            step_m = (b - a)[:2] / degrees_per_m
            if length_m := np.linalg.norm(step_m):
                points = np.linspace(a, b, int(length_m / 2) + 2)
                most_m = max(most_m, (takeoff_m + points[:, 2] - ground.bilinear(*points[:, :2].T)).max())
                for aside_m in (-10, 0, 10):
                    beside = (points[:, :2] + aside_m * step_m[::-1] * [1, -1] / length_m * degrees_per_m).T
                    ground_m = np.maximum(ground.bilinear(*beside), ground.nearest(*beside))
                    least_m = min(least_m, (takeoff_m + points[:, 2] - ground_m).min())
    return least_m, most_m


def test_the_example_keeps_its_heights(tmp_path):
    subprocess.run(["sortie", "plan", EXAMPLES / "hills.yaml", "--iterations", "500", "--out", tmp_path], check=True)
    least_m, most_m = heights_over_ground(tmp_path, Ground(EXAMPLES / "hills.asc"), (46.5, 11.3))
    assert 20 <= least_m < 30 and most_m <= 120
    subprocess.run(["sortie", "check", EXAMPLES / "hills.yaml", tmp_path / "plan.json"], check=True)


@pytest.mark.skipif(not DEM.is_dir(), reason="needs the reference data")
@pytest.mark.parametrize("seed", range(20))
def test_random_sites_on_real_ground_are_clear_everywhere(tmp_path, seed):
    rng = random.Random(seed)
    depot = rng.uniform(0.1, 0.9), rng.uniform(10.1, 10.9)
    places = [(depot[0] + rng.uniform(-0.02, 0.02), depot[1] + rng.uniform(-0.02, 0.02)) for _ in range(25)]
    ground = Ground(DEM / "N00E010.hgt")
    assert_heights_agree(tmp_path, ground, depot, places, DEM / "N00E010.hgt")
    least_m, most_m = heights_over_ground(tmp_path / "job", ground, depot)
    assert least_m >= 20 and most_m <= 120
