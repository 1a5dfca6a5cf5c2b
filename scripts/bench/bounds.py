"""Proves a bound on each instance of some folders, and compares it with the best known plan."""

import json
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean

from instance import published_cost, read_instance

SEARCH_ITERATIONS = 300_000


def prove(path: Path, rounded: bool, effort_s: float) -> tuple[float, float, bool]:
    """How far the bound is below the best known travel and total, in %, and whether the fewest sorties are proven."""
    command = ["sortie", "plan", str(path), "--iterations", str(SEARCH_ITERATIONS), "--threads", "1", "--json"]
    command += ["--prove-s", str(effort_s), *["--round"] * rounded]
    started = time.perf_counter()
    plan = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    elapsed_s = time.perf_counter() - started

    instance = read_instance(path, rounded)
    best = published_cost(path, instance) or plan["total_cost_m"]
    gap = best - plan.get("cost_lower_bound_m", 0)
    fewest = min([len(plan["sorties"]), *(s.read_text().count("Route") for s in path.parent.glob(f"{path.stem}.*sol"))])
    if gap < -0.01 or plan["sorties_lower_bound"] > fewest:
        raise SystemExit(f"{path}: the bound is false")
    travel, total = 100 * gap / (best - sum(instance.services)), 100 * gap / best
    print(f"{path.stem:18} {travel:7.2f} {total:6.2f} {plan['sorties_lower_bound']:5} {fewest:6} {elapsed_s:6.1f}")
    return travel, total, plan["sorties_lower_bound"] == fewest


def compare(folder: Path, rounded: bool, effort_s: float, jobs: int) -> None:
    print("instance           travel% total% bound fewest time_s")
    with ThreadPoolExecutor(jobs) as pool:
        results = list(pool.map(lambda path: prove(path, rounded, effort_s), sorted(folder.glob("*.vrp"))))
    travel, total, proven = zip(*results, strict=True)
    print(f"mean {fmean(travel):.2f} % of travel, {fmean(total):.2f} % of the total")
    print(f"fewest sorties proven on {sum(proven)} of {len(results)}")
