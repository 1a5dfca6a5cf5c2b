"""Solvers that run as programs which the user has built and names."""

import math
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from instance import Instance

# The seconds taken, the cost, and the number of routes.
Result = tuple[float, float, int]
TRIAL_ITERATIONS = 1000


def filo2(program: Path, path: Path, instance: Instance, limit_s: float, seed: int) -> Result:
    """It counts iterations and not time. Trial runs, which are not charged, show how many fit the limit."""

    def run(iterations: int) -> Result:
        with tempfile.TemporaryDirectory() as folder:
            flags = ["--outpath", f"{folder}/", "--seed", str(seed), "--coreopt-iterations", str(iterations)]
            started = time.perf_counter()
            subprocess.run([program, path, *flags], check=True, capture_output=True)
            elapsed_s = time.perf_counter() - started
            lines = re.findall(r"^Route.*:(.*)$", next(Path(folder).glob("*.sol")).read_text(), re.MULTILINE)
        return elapsed_s, instance.cost([[int(node) for node in line.split()] for line in lines]), len(lines)

    # Its early iterations are quicker than the rest, so the first estimate is tried and corrected.
    start_s, iterations = run(1)[0], TRIAL_ITERATIONS
    for _ in range(2):
        trial_s = run(iterations)[0]
        iterations = max(1, round(iterations * (limit_s - start_s) / max(trial_s - start_s, 1e-3)))
    return run(iterations)


def ails(program: Path, path: Path, _instance: Instance, limit_s: float, _seed: int) -> Result:
    """It prints no routes, so its cost is taken at its word. It takes no seed, and Java's start is not charged."""
    java = ["java", "-XX:+UseSerialGC", "-Duser.language=en", "-jar", str(program)]
    flags = ["-file", str(path), "-rounded", "true", "-best", "1", "-stoppingCriterion", "Time", "-limit", str(limit_s)]
    found = re.findall(r"solution quality: ([\d.]+) .* K: (\d+)", subprocess.check_output([*java, *flags], text=True))
    return (limit_s, float(found[-1][0]), int(found[-1][1])) if found else (limit_s, math.inf, 0)


PROGRAMS: dict[str, Callable[[Path, Path, Instance, float, int], Result]] = {"filo2": filo2, "ails": ails}
