"""Plans generated lines of pylons with the search that sees the sides of shots, and without it."""

import csv
import math
import random
import subprocess
import tempfile
from pathlib import Path
from statistics import fmean

# Lines, and pylons on each.
SIZES = ((1, 12), (2, 15), (3, 20), (4, 25), (6, 30))
FLAGS = "--depot 0,0 --origin 47,8 --uav m30t --record-s 20 --wind 5,270 --threads 1 --seeds 2"


def write_lines(path: Path, lines: int, pylons: int) -> None:
    """Lines with spans of about 250 m, which wander past the depot side by side."""
    rng = random.Random(lines)
    rows = ["id,x,y,height_m,line"]
    for line in range(lines):
        x, y, heading = -110.0 * pylons, 600.0 * (line - lines // 2) + 300, 0.0
        for number in range(pylons):
            rows.append(f"{line}-{number},{x:.0f},{y:.0f},{rng.randint(30, 55)},L{line}")
            heading = 0.6 * heading + rng.gauss(0, 0.1)
            span_m = rng.uniform(200, 300)
            x, y = x + span_m * math.cos(heading), y + span_m * math.sin(heading)
    path.write_text("\n".join(rows) + "\n")


def bench(folder: Path, flags: str) -> list[dict[str, str]]:
    table = folder / "table.txt"
    command = ["sortie", "bench", str(folder / "lines"), "--csv", str(table), *FLAGS.split(), *flags.split()]
    subprocess.run(command, check=True, capture_output=True)
    return list(csv.DictReader(table.read_text().splitlines()))


def compare(limit_s: float) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "lines").mkdir()
        for lines, pylons in SIZES:
            write_lines(folder / "lines" / f"{lines}.csv", lines, pylons)
        print("shot  pylons  cost: afterwards together gain%  sorties: afterwards together")
        for shot in ("look", "orbit"):
            flags, gains = f"--shot {shot} --time-limit {limit_s}", []
            for blind, seeing in zip(bench(folder, f"{flags} --without sides"), bench(folder, flags), strict=True):
                gains.append(100 * (1 - float(seeing["mean_cost_m"]) / float(blind["mean_cost_m"])))
                costs = f"{blind['mean_cost_m']:>17} {seeing['mean_cost_m']:>9} {gains[-1]:5.2f}"
                print(f"{shot:5} {blind['targets']:>6} {costs} {blind['sorties']:>19} {seeing['sorties']:>8}")
            print(f"{shot}: mean gain {fmean(gains):.2f} %")
