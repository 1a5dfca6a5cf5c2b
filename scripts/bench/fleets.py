"""Plans generated jobs for several aircraft, and compares each finish with its bound and with one aircraft's."""

import json
import random
import subprocess
import tempfile
from pathlib import Path
from statistics import fmean
from typing import Any

SIZES = (50, 100, 200, 400, 700, 1000)
FLEETS = (2, 3, 4, 6, 8)
LAYOUTS = ("even", "clusters", "edge")
AIRCRAFT = ("m30t", "m350", "m200-tb55")


def write_targets(path: Path, count: int, layout: str, seed: int) -> None:
    """On a square round the depot, in clusters on it, or on one with the depot at its edge."""
    rng = random.Random(seed)
    half_m = rng.uniform(600, 1500)
    centres = [(rng.uniform(-half_m, half_m), rng.uniform(-half_m, half_m)) for _ in range(8)]
    rows = ["id,x,y,record_s"]
    for number in range(count):
        x, y = rng.uniform(-half_m, half_m), rng.uniform(-half_m, half_m)
        if layout == "clusters":
            x, y = (rng.gauss(centre, half_m / 8) for centre in rng.choice(centres))
        elif layout == "edge":
            x += half_m
        rows.append(f"{number},{x:.1f},{y:.1f},{rng.randint(10, 40)}")
    path.write_text("\n".join(rows) + "\n")


def plan(path: Path, flags: str) -> dict[str, Any]:
    command = ["sortie", "plan", str(path), "--depot", "0,0", "--origin", "47,8", "--json", *flags.split()]
    job: dict[str, Any] = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return job


def compare(limit_s: float, first_seed: int) -> None:
    gaps, shares = [], []
    print("targets aircraft layout    sorties finish_s bound_s gap%")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "targets.csv")
        for number, (count, fleet) in enumerate((count, fleet) for count in SIZES for fleet in FLEETS):
            layout, flags = LAYOUTS[number % 3], f"--uav {AIRCRAFT[number // 3 % 3]} --time-limit {limit_s}"
            write_targets(path, count, layout, first_seed + number)
            job = plan(path, f"{flags} --aircraft {fleet}")
            finish_s, bound_s = job["total_time_s"], job["finish_lower_bound_s"]
            gaps.append(100 * (finish_s / bound_s - 1))
            row = (
                f"{count:7} {fleet:8} {layout:9} {len(job['flights']):7} {finish_s:8.0f} {bound_s:7.0f} {gaps[-1]:4.1f}"
            )
            print(row, flush=True)
            if fleet == 3:
                shares.append(finish_s / plan(path, f"{flags} --aircraft 1")["total_time_s"])
    print(f"mean gap {fmean(gaps):.1f} %, worst {max(gaps):.1f} %")
    print("three aircraft's share of one's time:", *(f"{share:.2f}" for share in shares))
