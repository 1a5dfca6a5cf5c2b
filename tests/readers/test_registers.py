"""Registers as GDAL and spreadsheet libraries write them, and coordinates as PROJ converts them."""

import json
import math
import struct
import subprocess
import zipfile

import numpy as np
import openpyxl
import pytest
from odf import opendocument, table, text
from pyogrio import raw
from rasterio.warp import transform

PLACES = {"Torre Ñ": (37.415, -6.005), "b": (37.405, -5.99)}
ROWS = [["Asset register"], [], ["ID", "Latitude (degrees)", "LONGITUDE"], *([k, *v] for k, v in PLACES.items())]
SQUARE = [(37.412, -6.004), (37.412, -6.001), (37.413, -6.001), (37.413, -6.004), (37.412, -6.004)]


def plan(folder, file, *flags, depot=(37.41, -6.0)):
    command = ["sortie", "plan", file, f"--depot={depot[0]},{depot[1]}", "--uav", "m200-tb55", "--record-s", "5"]
    done = subprocess.run(
        [*command, "--iterations", "50", "--json", *flags], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def misses_m(planned, places):
    found = {w["target_id"]: w for s in planned["sorties"] for w in s["waypoints"] if w["kind"] == "record"}
    assert found.keys() == places.keys()
    return max(
        111_200 * math.hypot(found[k]["latitude"] - lat, (found[k]["longitude"] - lon) * math.cos(math.radians(lat)))
        for k, (lat, lon) in places.items()
    )


def projected(code, places):
    latitudes, longitudes = zip(*places, strict=True)
    return list(zip(*transform("EPSG:4326", f"EPSG:{code}", longitudes, latitudes), strict=True))


def write_layer(path, code, kind, geometries, names, **options):
    columns = np.array(geometries, dtype=object), [np.array(names, dtype=object)], ["name"]
    raw.write(str(path), *columns, geometry_type=kind, crs=f"EPSG:{code}", **options)
    if path.suffix == ".shp":
        with zipfile.ZipFile(path.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as archive:
            for part in sorted(set(path.parent.glob(f"{path.stem}.*")) - {path.with_suffix(".zip")}):
                archive.write(part, f"export/{part.name.upper()}")


@pytest.mark.parametrize("code", [4326, 25830, 32629, 3857])
@pytest.mark.parametrize("suffix", ["shp", "zip", "gpkg", "geojson"])
def test_a_gis_layer_gives_its_targets_and_its_zones(tmp_path, suffix, code):
    written = suffix.replace("zip", "shp")
    points = [struct.pack("<BIdd", 1, 1, *place) for place in projected(code, PLACES.values())]
    ring = struct.pack("<BIII", 1, 3, 1, 5) + b"".join(struct.pack("<dd", *at) for at in projected(code, SQUARE))
    write_layer(tmp_path / f"a.{written}", code, "Point", points, list(PLACES))
    write_layer(tmp_path / f"z.{written}", code, "Polygon", [ring], ["School"])
    (tmp_path / "z.json").write_text(json.dumps({"type": "Polygon", "coordinates": [[at[::-1] for at in SQUARE]]}))
    planned = plan(tmp_path, f"a.{suffix}", "--zones", f"z.{suffix}")
    assert misses_m(planned, PLACES) < 0.1
    around_m = plan(tmp_path, f"a.{suffix}", "--zones", "z.json")["total_cost_m"]
    assert planned["total_cost_m"] == pytest.approx(around_m, abs=0.5)
    assert around_m > plan(tmp_path, f"a.{suffix}")["total_cost_m"] + 10


@pytest.mark.parametrize("encoding", ["UTF-8", "ISO-8859-1", "CP1252"])
def test_a_shapefile_s_text_is_read_in_its_own_encoding(tmp_path, encoding):
    points = [struct.pack("<BIdd", 1, 1, lon, lat) for lat, lon in PLACES.values()]
    write_layer(tmp_path / "a.shp", 4326, "Point", points, list(PLACES), encoding=encoding)
    assert misses_m(plan(tmp_path, "a.shp"), PLACES) < 0.01


@pytest.mark.parametrize("as_text", [False, True])
def test_a_workbook_is_read_past_its_cover_and_its_title(tmp_path, as_text):
    rows = [[str(cell).replace(".", ",") if as_text else cell for cell in row] for row in ROWS]
    book, document = openpyxl.Workbook(), opendocument.OpenDocumentSpreadsheet()
    book.active.append(["Read me first"])
    excel_sheet, open_sheet = book.create_sheet("Towers"), table.Table(name="Towers")
    for row in rows:
        excel_sheet.append(row)
        open_sheet.addElement(line := table.TableRow())
        for value in row:
            kind = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
            line.addElement(cell := table.TableCell(**kind))
            cell.addElement(text.P(text=str(value)))
    document.spreadsheet.addElement(open_sheet)
    book.save(tmp_path / "a.xlsx")
    document.save(str(tmp_path / "a.ods"))
    assert all(misses_m(plan(tmp_path, name), PLACES) < 0.01 for name in ("a.xlsx", "a.ods"))


GRIDS = {
    **{25832: (51.0, 9.9), 32733: (-22.5, 17.0), 2154: (46.5, 2.5), 3035: (52.0, 15.0), 2193: (-41.3, 174.8)},
    **{3067: (62.0, 26.0), 3006: (59.3, 18.0), 2180: (52.2, 21.0), 7856: (-33.9, 151.2), 2263: (40.7, -73.9)},
    **{26915: (38.6, -92.0), 27700: (52.5, -1.5), 28992: (52.1, 5.2), 2056: (46.9, 7.5), 31467: (50.1, 8.7)},
    **{23030: (40.4, -3.7), 31370: (50.8, 4.4), 5514: (50.0, 14.4), 29903: (53.3, -7.0), 2100: (38.0, 23.7)},
    **{31256: (48.2, 16.3), 31983: (-22.9, -43.3), 6677: (35.7, 139.7), 5186: (37.5, 127.0), 3844: (45.9, 25.0)},
}


@pytest.mark.parametrize("code", GRIDS)
def test_a_national_grid_agrees_with_proj_or_is_warned_of(tmp_path, code):
    depot = GRIDS[code]
    places = {"a": (depot[0] + 0.004, depot[1] + 0.003)}
    [(x, y)] = projected(code, places.values())
    (tmp_path / "a.csv").write_text(f"id,easting,northing\na,{x:.3f},{y:.3f}\n")
    planned = plan(tmp_path, "a.csv", "--crs", f"EPSG:{code}", depot=depot)
    is_coarse = any("datum" in warning for warning in planned["warnings"])
    print(f"EPSG:{code} {misses_m(planned, places):.3f} m {is_coarse}")
    assert misses_m(planned, places) < (15 if is_coarse else 0.1)


@pytest.mark.parametrize("code", GRIDS)
def test_a_national_grid_is_known_from_the_prj_that_gdal_writes(tmp_path, code):
    depot = GRIDS[code]
    places = {"a": (depot[0] + 0.004, depot[1] + 0.003)}
    points = [struct.pack("<BIdd", 1, 1, *place) for place in projected(code, places.values())]
    write_layer(tmp_path / "a.shp", code, "Point", points, list(places))
    assert misses_m(plan(tmp_path, "a.shp", depot=depot), places) < 15


def test_a_zipped_table_is_read(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("CHANGELOG.txt", "version 4")
        archive.writestr("register.csv", "\n".join(",".join(map(str, row)) for row in ROWS))
    assert misses_m(plan(tmp_path, "a.zip"), PLACES) < 0.01
