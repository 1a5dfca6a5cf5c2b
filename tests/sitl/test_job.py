"""One launch site of a line, flown by real autopilots from the job's own files.

SORTIE_SITL_LINE names another register, as a CSV with the columns of the example.
"""

import csv
import json
import math
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from oracle.files import parameter_file, read_parameters
from oracle.world import World
from sitl import AUTOPILOTS

LINE = Path(os.environ.get("SORTIE_SITL_LINE", Path(__file__).parents[2] / "config/examples/line.csv"))


@pytest.mark.parametrize("kind", AUTOPILOTS)
def test_the_busiest_site_is_flown_in_sight_and_clear_of_the_whole_line(kind, tmp_path):
    flags = (
        f"--launch-sites auto --max-distance-m 500 --uav m350 --shot look --autopilot {kind.NAME} --iterations 20000"
    )
    subprocess.run(["sortie", "plan", LINE, *flags.split(), "--out", tmp_path], check=True, capture_output=True)
    parts = json.loads((tmp_path / "job.json").read_text())["parts"]
    part = max(parts, key=lambda part: len(part["plan"]["sorties"][0]["target_ids"]))
    planned, mission = part["plan"]["sorties"][0], tmp_path / part["folder"] / "sortie-01.plan"
    parameters = read_parameters(parameter_file(mission, kind.NAME))
    parameters = {name: int(value) if value.is_integer() else value for name, value in parameters.items()}
    with kind(tmp_path / "sitl", tuple(part["position"]), parameters=parameters) as autopilot:
        autopilot.put_in_battery(3000)
        flight = autopilot.fly(mission)

    rows = csv.DictReader(LINE.read_text().splitlines())
    towers = [{**row, **{key: float(row[key]) for key in ("lat", "lon", "height_m")}} for row in rows]
    world = World({"depot": dict(zip(("lat", "lon"), part["position"], strict=True)), "targets": towers})
    rooms_m = world.rooms_m(np.array([sample.position for sample in flight.track]))
    least_m = min(room_m for (of, _), room_m in rooms_m.items() if of == "structure")
    farthest_m = max(math.hypot(*sample.position[:2]) for sample in flight.track)
    error = flight.duration_s / planned["duration_s"] - 1
    print(f"\n{kind.NAME}: {len(flight.videos)} clips; {farthest_m:.1f} m out; {least_m:.1f} m of room; {error:+.1%}")
    assert len(flight.videos) == len(planned["target_ids"]) and math.hypot(*flight.track[-1].position[:2]) < 1.5
    assert farthest_m <= 500 and least_m > world.margin_m - 1 and abs(error) <= 0.05
