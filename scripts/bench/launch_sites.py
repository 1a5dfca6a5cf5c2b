"""Plans truck-and-trailer instances as jobs, and re-costs each answer."""

import csv
import json
import math
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import fmean

Point = tuple[float, float]
# The drive is as fast as the aircraft, and nothing else takes time, so the earliest finish is the least distance.
AS_DISTANCE = "--uav thesis --endurance-m 1e6 --drive-speed-kmh 36 --setup-min 0 --swap-min 0"


@dataclass
class Instance:
    base: Point
    sites: list[Point]
    targets: list[Point]
    demands: list[float]
    capacity: float

    @classmethod
    def read(cls, path: Path) -> "Instance":
        rows = [[float(word) for word in line.split()] for line in path.read_text().splitlines() if line.strip()]
        places = [(row[0], row[1]) for row in rows[2:]]
        count = int(rows[0][1])
        return cls(places[0], places[1:count], places[count:], [row[2] for row in rows[2 + count :]], rows[1][0])

    def cost(self, stands: list[tuple[int, list[list[int]]]]) -> float:
        """Of each site with its routes, in driving order."""
        routes = [(site, route) for site, routes in stands for route in routes]
        if sorted(target for _, route in routes for target in route) != list(range(len(self.targets))):
            raise ValueError("a target is missed or repeated")
        if any(sum(self.demands[target] for target in route) > self.capacity for _, route in routes):
            raise ValueError("a route is over the capacity")
        tours = [[self.base, *(self.sites[site] for site, _ in stands), self.base]]
        tours += [[self.sites[site], *(self.targets[t] for t in route), self.sites[site]] for site, route in routes]
        return sum(math.dist(a, b) for tour in tours for a, b in pairwise(tour))


def solve(instance: Instance, limit_s: float, seed: int) -> tuple[float, float]:
    """The cost, and the seconds taken."""
    with tempfile.TemporaryDirectory() as folder:
        targets, sites = Path(folder, "targets.csv"), Path(folder, "sites.csv")
        rows = zip(instance.targets, instance.demands, strict=True)
        targets.write_text("id,x,y,record_s\n" + "".join(f"{i},{x},{y},{d}\n" for i, ((x, y), d) in enumerate(rows)))
        sites.write_text("id,x,y\n" + "".join(f"{i},{x},{y}\n" for i, (x, y) in enumerate(instance.sites)))
        flags = f"{AS_DISTANCE} --storage-s {instance.capacity} --depot={instance.base[0]},{instance.base[1]}"
        flags += f" --time-limit {limit_s} --seed {seed} --threads 1 --json"
        started = time.perf_counter()
        command = ["sortie", "plan", str(targets), "--launch-sites", str(sites), *flags.split()]
        job = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
        elapsed_s = time.perf_counter() - started
    stands = [
        (int(part["site_id"]), [[int(name) for name in sortie["target_ids"]] for sortie in part["plan"]["sorties"]])
        for part in job["parts"]
    ]
    return instance.cost(stands), elapsed_s


def compare(folder: Path, limits_s: list[float], seeds: int, jobs: int) -> None:
    """The folder holds the instances, and their best known costs in best.csv."""
    with (folder / "best.csv").open() as file:
        best = {row["instance"]: float(row["bks"]) for row in csv.DictReader(file)}
    names = sorted(best, key=lambda name: (folder / name).stat().st_size)
    print("limit_s mean_s mean_gap% |", *(Path(name).stem.removeprefix("STTRP-") for name in names))
    for limit_s in limits_s:
        with ThreadPoolExecutor(jobs) as pool:
            started = {
                name: [pool.submit(solve, Instance.read(folder / name), limit_s, seed) for seed in range(seeds)]
                for name in names
            }
        gaps = [fmean(100 * (run.result()[0] / best[name] - 1) for run in started[name]) for name in names]
        mean_s = fmean(run.result()[1] for runs in started.values() for run in runs)
        print(f"{limit_s:7} {mean_s:6.2f} {fmean(gaps):9.3f} |", *(f"{gap:.2f}" for gap in gaps))
