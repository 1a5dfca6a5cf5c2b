"""Runs sortie and its peers on the same instances, re-costs every answer, and draws gap against time."""

import argparse
import csv
import json
import math
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import fmean

import bounds
import fleets
import launch_sites
import priorities
import sides
from generate import write_all
from instance import Routes, published_cost, read_instance
from peers import PEERS, SEEDLESS, Matrices
from programs import PROGRAMS
from real_site import compare as compare_on_real_site


@dataclass
class Run:
    path: Path
    rounded: bool
    solver: str
    limit_s: float
    seed: int
    program: Path | None = None
    elapsed_s: float = math.nan
    cost: float = math.inf
    sorties: int = 0
    gap_percent: float = math.nan


def sortie(run: Run) -> Routes:
    flags = ["--time-limit", str(run.limit_s), "--seed", str(run.seed), "--threads", "1", "--json"]
    plan = json.loads(
        subprocess.check_output([run.program or "sortie", "plan", run.path, *flags, *["--round"] * run.rounded])
    )
    return [[int(name) for name in flight["target_ids"]] for flight in plan["sorties"]]


def solved(run: Run) -> Run:
    instance = read_instance(run.path, run.rounded)
    if run.program and run.solver in PROGRAMS:
        run.elapsed_s, run.cost, run.sorties = PROGRAMS[run.solver](
            run.program, run.path, instance, run.limit_s, run.seed
        )
        return run
    data = Matrices(instance) if run.solver in PEERS else None
    started = time.perf_counter()
    routes = [route for route in (PEERS[run.solver](data, run.limit_s, run.seed) if data else sortie(run)) if route]
    run.elapsed_s, run.cost, run.sorties = time.perf_counter() - started, instance.cost(routes), len(routes)
    return run


def add_gaps(runs: list[Run], travel_only: bool) -> None:
    """To the published cost, or else to the best of these runs."""
    for path in {run.path for run in runs}:
        mine = [run for run in runs if run.path == path]
        instance = read_instance(path, mine[0].rounded)
        best = published_cost(path, instance) or min(run.cost for run in mine)
        for run in mine:
            run.gap_percent = 100 * (run.cost - best) / (best - travel_only * sum(instance.services))


def report(runs: list[Run], out: Path, title: str) -> None:
    from matplotlib.figure import Figure

    out.mkdir(parents=True, exist_ok=True)
    with (out / "runs.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(asdict(runs[0])))
        writer.writeheader()
        writer.writerows({**asdict(run), "path": run.path.name, "program": ""} for run in runs)

    figure = Figure(figsize=(6.4, 3.8), layout="tight")
    axes = figure.subplots()
    paths = list(dict.fromkeys(run.path for run in runs))
    print("solver limit_s mean_s mean_gap% no_plan |", *(path.stem for path in paths))
    for solver in dict.fromkeys(run.solver for run in runs):
        curve = []
        for limit_s in sorted({run.limit_s for run in runs if run.solver == solver}):
            group = [run for run in runs if (run.solver, run.limit_s) == (solver, limit_s)]
            gaps = [run.gap_percent for run in group if math.isfinite(run.cost)]
            curve.append((fmean(run.elapsed_s for run in group), fmean(gaps or [math.nan])))
            each = (f"{fmean(run.gap_percent for run in group if run.path == path):.2f}" for path in paths)
            print(f"{solver:8}{limit_s:6} {curve[-1][0]:6.2f} {curve[-1][1]:9.3f} {len(group) - len(gaps):7} |", *each)
        axes.plot(*zip(*curve, strict=True), marker="o", label=solver, linewidth=3 if solver == "sortie" else 1.5)
    axes.set(xscale="log", xlabel="time taken on one thread, s", ylabel="mean gap, %", title=title, ylim=(0, None))
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(out / "gap.png", dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("generate", help="write battery-bound instances").add_argument("folder", type=Path)
    commands.add_parser("real-site", help="run sortie and PyVRP on a site with wind, heights and zones")
    proofs = commands.add_parser("bounds", help="prove a bound on each .vrp file of a folder")
    proofs.add_argument("folder", type=Path)
    proofs.add_argument("--prove-s", type=float, default=20.0)
    proofs.add_argument("--round", action="store_true", help="round legs, as the X set does")
    proofs.add_argument("--jobs", type=int, default=1, help="runs at a time; at most one for each core")
    pylons = commands.add_parser("sides", help="plan lines of pylons with and without the search that sees sides")
    pylons.add_argument("--time", type=float, default=1.0, help="the time limit, in seconds")
    sites = commands.add_parser("launch-sites", help="run sortie on a folder of truck-and-trailer instances")
    sites.add_argument("folder", type=Path)
    sites.add_argument("--times", type=float, nargs="+", default=[1.0, 10.0], help="time limits, in seconds")
    sites.add_argument("--seeds", type=int, default=3)
    sites.add_argument("--jobs", type=int, default=1, help="runs at a time; at most one for each core")
    prizes = commands.add_parser("priorities", help="run sortie and PyVRP on a folder of team orienteering instances")
    prizes.add_argument("folder", type=Path)
    prizes.add_argument("--times", type=float, nargs="+", default=[1.0], help="time limits, in seconds")
    prizes.add_argument("--seeds", type=int, default=2)
    prizes.add_argument("--jobs", type=int, default=1, help="runs at a time; at most one for each core")
    fleet = commands.add_parser("fleets", help="run sortie on 30 generated jobs for several aircraft")
    fleet.add_argument("--time", type=float, default=5.0, help="the time limit, in seconds")
    fleet.add_argument("--seed", type=int, default=1000, help="of the first job")
    compare = commands.add_parser("compare", help="run the solvers on a folder of .vrp files")
    compare.add_argument("folder", type=Path)
    compare.add_argument("--times", type=float, nargs="+", default=[1.0, 10.0], help="time limits, in seconds")
    compare.add_argument("--solvers", nargs="+", default=["sortie", *PEERS], choices=["sortie", *PEERS])
    compare.add_argument("--filo2", type=Path, help="FILO2's program, to run it too; needs --round")
    compare.add_argument("--ails", type=Path, help="AILS-II's jar file, to run it too; needs --round")
    compare.add_argument("--baseline", type=Path, help="another build of sortie, to run it too with twice the time")
    compare.add_argument("--seeds", type=int, default=3)
    compare.add_argument("--peer-seeds", type=int, help="default: as --seeds")
    compare.add_argument("--round", action="store_true", help="round legs, as the X and Arnold sets do")
    compare.add_argument("--travel", action="store_true", help="take gaps on travel, leaving service out")
    compare.add_argument("--jobs", type=int, default=1, help="runs at a time; at most one for each core")
    compare.add_argument("--out", type=Path, default=Path("target/benchmark"), help="folder for runs.csv and gap.png")
    args = parser.parse_args()
    if args.command == "generate":
        return write_all(args.folder)
    if args.command == "bounds":
        return bounds.compare(args.folder, args.round, args.prove_s, args.jobs)
    if args.command == "sides":
        return sides.compare(args.time)
    if args.command == "priorities":
        return priorities.compare(args.folder, args.times, args.seeds, args.jobs)
    if args.command == "fleets":
        return fleets.compare(args.time, args.seed)
    if args.command == "launch-sites":
        return launch_sites.compare(args.folder, args.times, args.seeds, args.jobs)
    if args.command == "real-site":
        return compare_on_real_site(200, [1.0, 10.0], 3)

    def seeds(solver: str) -> range:
        is_own = solver in ("sortie", "baseline")
        return range(1 if solver in SEEDLESS else args.seeds if is_own else args.peer_seeds or args.seeds)

    named = {name: path.resolve() for name in ("baseline", *PROGRAMS) if (path := getattr(args, name))}
    if named.keys() & PROGRAMS and not args.round:
        parser.error("FILO2 and AILS-II are run on rounded legs with no limit on a route's length; give --round")

    paths = sorted(args.folder.glob("*.vrp"), key=lambda path: path.stat().st_size)
    if not paths:
        parser.error(f"{args.folder} holds no .vrp file")
    planned = [
        Run(path, args.round, solver, limit_s * (2 if solver == "baseline" else 1), seed, named.get(solver))
        for path in paths
        for solver in [*args.solvers, *named]
        for limit_s in args.times
        for seed in seeds(solver)
    ]
    # A process each, since the peers' native libraries clash when loaded together.
    with ProcessPoolExecutor(args.jobs, max_tasks_per_child=1) as pool:
        runs = list(pool.map(solved, planned))
    add_gaps(runs, args.travel)
    report(runs, args.out, f"{args.folder.name}: {len(paths)} instances")


if __name__ == "__main__":
    main()
