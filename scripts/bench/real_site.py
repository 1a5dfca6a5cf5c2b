"""Runs sortie and PyVRP on one real site, all on the legs that `sortie check` prices."""

import json
import math
import random
import re
import subprocess
import tempfile
from itertools import combinations
from pathlib import Path
from statistics import fmean

import numpy as np
from instance import Instance, Routes
from peers import PEERS, Matrices

USABLE_M = 17_100.0


def write_site(path: Path, count: int) -> list[tuple[float, float]]:
    """A 3 km square with wind, three heights and 50 zones. Returns the depot and the targets."""
    rng = random.Random(1)

    def anywhere() -> tuple[float, float]:
        return rng.uniform(-1500, 1500), rng.uniform(-1500, 1500)

    zones = [
        (at, radius_m)
        for at in (anywhere() for _ in range(60))
        if math.hypot(*at) > (radius_m := rng.uniform(30, 100)) + 20
    ][:50]
    free = (
        at for at in iter(anywhere, None) if all(math.dist(at, centre) > radius_m + 20 for centre, radius_m in zones)
    )
    points = [(0.0, 0.0), *(next(free) for _ in range(count))]
    site = {
        "depot": {"x": 0, "y": 0},
        "uav": {"preset": "m200-tb55"},
        "wind": {"speed_mps": 6, "from_deg": 270},
        "zones": [{"center": {"x": x, "y": y}, "radius_m": radius_m} for (x, y), radius_m in zones],
        "targets": [
            {"id": str(i), "x": x, "y": y, "record_s": rng.randint(5, 29), "altitude_m": (20, 30, 45)[i % 3]}
            for i, (x, y) in enumerate(points[1:], 1)
        ],
    }
    path.write_text(json.dumps(site))
    return points


def costs_m(site: Path, routes: Routes) -> list[float]:
    plan = site.with_name("plan.json")
    plan.write_text(json.dumps({"format_version": 1, "sorties": [{"target_ids": list(map(str, r))} for r in routes]}))
    table = subprocess.run(["sortie", "check", site, plan], capture_output=True, text=True).stdout
    return [float(cost) for cost in re.findall(r"^ *\d+ +([\d.]+) ", table, re.MULTILINE)]


def matrices(site: Path, points: list[tuple[float, float]]) -> Matrices:
    """From the costs of all sorties of one and of two targets. A sortie's legs then add up to its whole cost."""
    nodes = range(1, len(points))
    alone = np.array([0.0, *costs_m(site, [[a] for a in nodes])])
    legs = np.zeros((len(points), len(points)))
    legs[0] = legs[:, 0] = alone / 2
    pairs = [pair for a, b in combinations(nodes, 2) for pair in ([a, b], [b, a])]
    for (a, b), cost_m in zip(pairs, costs_m(site, pairs), strict=True):
        legs[a, b] = cost_m - (alone[a] + alone[b]) / 2
    # Shifting each node's legs out and in against one another changes no sortie, and brings them near symmetry.
    shift = (legs - legs.T)[1:].mean(axis=0) / 2
    shift[0] = 0
    legs += shift[:, None] - shift[None, :]
    data = Matrices(Instance(points, [0] + [1] * len(nodes), [0.0] * len(points), len(nodes), USABLE_M))
    data.legs, data.whole_legs = legs, np.ceil(legs * data.scale).astype(np.int64)
    data.vehicles = len(nodes) // 10
    return data


def compare(count: int, times_s: list[float], seeds: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        site = Path(folder, "site.yaml")
        data = matrices(site, write_site(site, count))

        def ours(_: Matrices, limit_s: float, seed: int) -> Routes:
            flags = ["--time-limit", str(limit_s), "--seed", str(seed), "--threads", "1", "--json"]
            plan = json.loads(subprocess.run(["sortie", "plan", site, *flags], capture_output=True, check=True).stdout)
            return [[int(name) for name in flight["target_ids"]] for flight in plan["sorties"]]

        for name, solve in {"sortie": ours, "pyvrp": PEERS["pyvrp"]}.items():
            for limit_s in times_s:
                runs = [costs_m(site, [r for r in solve(data, limit_s, seed) if r]) for seed in range(seeds)]
                totals_m = [sum(run) if max(run) <= USABLE_M + 0.1 else math.inf for run in runs]
                print(
                    f"{name:8}{limit_s:6} s: {fmean(totals_m):.0f} m, from {min(totals_m):.0f} to {max(totals_m):.0f}"
                )
