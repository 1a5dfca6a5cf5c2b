"""Plans team orienteering instances under --max-sorties, beside PyVRP, and scores each answer anew."""

import csv
import json
import math
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import fmean

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

Routes = list[list[int]]
# PyVRP takes whole numbers, and its prizes must outweigh any distance.
DISTANCE_SCALE = 1000
PRIZE_SCALE = 10 * DISTANCE_SCALE


@dataclass
class Instance:
    """Point 0 is the depot."""

    points: list[tuple[float, float]]
    scores: list[int]
    sorties: int
    range_m: float

    @classmethod
    def read(cls, path: Path) -> "Instance":
        rows = [line.split() for line in path.read_text().splitlines() if line.strip()]
        points = [(float(row[0]), float(row[1])) for row in rows[3:-1]]
        return cls(points, [int(row[2]) for row in rows[3:-1]], int(rows[1][1]), float(rows[2][1]))

    def score(self, routes: Routes) -> int:
        visited = [target for route in routes for target in route]
        if len(routes) > self.sorties or len(set(visited)) < len(visited):
            raise ValueError("there are too many sorties, or a target is repeated")
        for route in routes:
            if (
                sum(math.dist(self.points[a], self.points[b]) for a, b in pairwise([0, *route, 0]))
                > self.range_m + 1e-6
            ):
                raise ValueError("a route is too long")
        return sum(self.scores[target] for target in visited)


def sortie(instance: Instance, limit_s: float, seed: int) -> Routes:
    with tempfile.TemporaryDirectory() as folder:
        targets, depot = Path(folder, "targets.csv"), instance.points[0]
        rows = [f"{i},{x},{y},{instance.scores[i]}\n" for i, (x, y) in enumerate(instance.points)]
        targets.write_text("id,x,y,priority\n" + "".join(rows[1:]))
        flags = f"--uav thesis --record-s 0 --endurance-m {instance.range_m} --max-sorties {instance.sorties}"
        flags += f" --depot={depot[0]},{depot[1]} --skip-unreachable --time-limit {limit_s} --seed {seed} --threads 1"
        command = ["sortie", "plan", str(targets), "--json", *flags.split()]
        plan = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return [[int(name) for name in flown["target_ids"]] for flown in plan["sorties"]]


def peer(instance: Instance, limit_s: float, seed: int) -> Routes:
    # Legs are rounded up, so that no route is too long.
    legs = np.array([[math.ceil(DISTANCE_SCALE * math.dist(a, b)) for b in instance.points] for a in instance.points])
    targets = range(1, len(instance.points))
    clients = [pyvrp.Client(node, prize=PRIZE_SCALE * instance.scores[node], required=False) for node in targets]
    fleet = pyvrp.VehicleType(instance.sorties, max_distance=round(DISTANCE_SCALE * instance.range_m))
    places = [pyvrp.Location(x, y) for x, y in instance.points]
    model = pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], [fleet], [legs], [0 * legs])
    best = pyvrp.solve(model, MaxRuntime(limit_s), seed=seed, collect_stats=False).best
    routes = best.routes() if best.is_feasible() else []
    return [[visit.idx + 1 for visit in route if visit.is_client()] for route in routes]


def compare(folder: Path, limits_s: list[float], seeds: int, jobs: int) -> None:
    """The folder holds the instances, and their best known scores in best.csv."""
    with (folder / "best.csv").open() as file:
        best = {row["instance"]: int(row["best_score"]) for row in csv.DictReader(file) if int(row["best_score"])}
    instances = {name: Instance.read(folder / name) for name in best}
    print(f"solver limit_s mean_gap% worst_gap% at_best_of_{len(best) * seeds}")
    for limit_s in limits_s:
        for label, solve in (("sortie", sortie), ("pyvrp", peer)):
            with ProcessPoolExecutor(jobs) as pool:
                runs = [
                    (name, pool.submit(solve, instances[name], limit_s, seed)) for name in best for seed in range(seeds)
                ]
            gaps = [100 * (1 - instances[name].score(run.result()) / best[name]) for name, run in runs]
            print(f"{label:6} {limit_s:7} {fmean(gaps):9.3f} {max(gaps):10.2f} {sum(gap <= 0 for gap in gaps):7}")
