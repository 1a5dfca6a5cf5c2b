"""Plans a job with the `sortie` command, and lists what is wrong with its files."""

import json
import math
import subprocess
from itertools import pairwise

import numpy as np

from . import flights
from .files import PHOTO, START_VIDEO, STOP_VIDEO, read_folder
from .world import TOLERANCE_M, World, along, along_all

STEP_M = 2
# A failsafe is tried this often along a sortie, and this far off its line.
FAILSAFE_STEP_M, STRAY_M = 30, 1.5
CRITICAL = 0.07
# An orbit's speed must end within this many of its standoffs.
MOST_SLOW_STANDOFFS = 4


def plan_into(folder, job):
    (folder / "job.yaml").write_text(json.dumps(job, indent=1))
    command = ["sortie", "plan", "job.yaml", "--iterations", "300", "--threads", "1", "--skip-unreachable"]
    done = subprocess.run([*command, "--out", "out"], cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads((folder / "out/plan.json").read_text())


class Judge:
    def __init__(self, job, folder):
        self.world, self.uav = World(job), job["uav"]
        self.plan = plan_into(folder, job)
        self.sorties = read_folder(folder / "out", self.world.plane)
        self.cruise_mps, self.autopilot = self.uav["cruise_speed_mps"], self.uav.get("autopilot")

    def faults(self):
        checks = [self.mission_faults, self.way_home_faults, self.straight_return_faults]
        found = [f"{sortie.name}: {fault}" for sortie in self.sorties for check in checks for fault in check(sortie)]
        return found + list(self.shot_faults())

    def room_faults(self, points, stray_m=0.0):
        world = self.world
        for (kind, name), room_m in world.rooms_m(points).items():
            if room_m < (0 if kind == "height" else world.margin_m) - stray_m - TOLERANCE_M:
                yield f"{kind} {name} has {room_m:.1f} m of room, from {points[0].round()} to {points[-1].round()}"
        is_crossing = math.dist(points[0, :2], points[-1, :2]) > 0.1 + 2 * stray_m
        if is_crossing and (over_m := world.over_ground_m(points)) < world.clearance_m - stray_m - TOLERANCE_M:
            yield f"it is {over_m:.1f} m over the ground, from {points[0].round()} to {points[-1].round()}"

    def mission_faults(self, sortie):
        if sortie.item_count > self.uav.get("max_mission_items", 500):
            yield f"it has {sortie.item_count} items"
        for steps in [sortie.steps, *sortie.ways]:
            for start, end in pairwise(step.point for step in steps):
                yield from self.room_faults(along(start, end, STEP_M))
                if self.autopilot != "ardupilot" and start[2] != end[2]:
                    yield from self.room_faults(flights.parted(start, end, self.cruise_mps, STEP_M))
                    yield from self.room_faults(flights.parted(end, start, self.cruise_mps, STEP_M))
        if self.autopilot == "px4":
            yield from self.bobbing_faults(sortie.points)
            yield from self.bobbing_faults(sortie.points[-2::-1])

    def bobbing_faults(self, points):
        """In a Return, PX4 may miss a waypoint that it crosses to, if the next one is at another height."""
        for before, point, after in zip(points, points[1:], points[2:], strict=False):
            if math.dist(before[:2], point[:2]) > 0.1 and after[2] != point[2]:
                yield f"PX4 may miss the waypoint at {point.round()}"

    def way_home_faults(self, sortie):
        if self.autopilot == "dji":
            return
        wanted = {"BATT_FS_LOW_ACT": 6, "FS_THR_ENABLE": 6} if self.autopilot == "ardupilot" else {"RTL_TYPE": 4}
        if not wanted.items() <= sortie.parameters.items():
            yield "its parameters do not bring it home along waypoints"
            return
        rng = np.random.default_rng(0)
        for point, index, flown_s in flights.moments(sortie, self.cruise_mps, FAILSAFE_STEP_M):
            if self.autopilot == "ardupilot":
                strayed = point + rng.uniform(-1, 1, 3) * STRAY_M / math.sqrt(3)
                way, step = flights.ardupilot_way_home(sortie, strayed), sortie.steps[index]
                yield from self.room_faults(along(strayed, way[0].point, STEP_M), 2 * STRAY_M)
                if step.speed_mps < self.cruise_mps and step.subject is not None:
                    slow_m = flights.metres_until_speed(strayed, way)
                    if slow_m > MOST_SLOW_STANDOFFS * math.dist(step.point[:2], step.subject[:2]):
                        yield f"from {point.round()} it keeps an orbit's speed for {slow_m:.0f} m"
            else:
                way = flights.px4_way_home(sortie, index)
            used = (flown_s + flights.way_time_s(point, way, self.cruise_mps)) / (60 * self.uav["flight_time_min"])
            if used > 1 - CRITICAL:
                yield f"the way home from {point.round()} takes the battery to {1 - used:.0%}"

    def straight_return_faults(self, sortie):
        """It must clear the ground and the structures. Anything else that it does wrong must be warned of."""
        world, told = (
            self.world,
            " ".join(line for line in self.plan["warnings"] if line.startswith("a straight Return")),
        )
        for point, _, flown_s in flights.moments(sortie, self.cruise_mps, FAILSAFE_STEP_M):
            slope = sortie.parameters["RTL_CONE_SLOPE"] if self.autopilot == "ardupilot" else 0
            height_m = min(sortie.return_m, slope * math.hypot(*point[:2])) if slope else sortie.return_m
            corners = flights.straight_return(point, height_m)
            if world.over_ground_m(along(*corners[1:3], 5)) < world.clearance_m - TOLERANCE_M:
                yield f"a straight Return from {point.round()} is too near the ground"
            for (kind, name), room_m in world.rooms_m(along_all(corners, 5)).items():
                is_told = {"height": "greatest height" in told, "zone": f'"{name}"' in told or "cross a zone" in told}
                least_m = {"height": -5, "zone": 0, "structure": world.margin_m}[kind] - TOLERANCE_M
                if room_m < least_m and not is_told.get(kind):
                    yield f"a straight Return from {point.round()} has {room_m:.1f} m of room to {kind} {name}"
            return_s = sum(flights.least_time_s(a, b, self.cruise_mps) for a, b in pairwise(corners))
            if flown_s + return_s > 60 * self.uav["flight_time_min"] * (1 - CRITICAL) and "of battery" not in told:
                yield f"a straight Return from {point.round()} outlasts the battery"

    def clips(self):
        """Each clip or photo: its steps, and its length."""
        for sortie in self.sorties:
            for first, step in enumerate(sortie.steps):
                if PHOTO in step.then:
                    yield [step], 0
                elif START_VIDEO in step.then:
                    last = next(i for i in range(first, len(sortie.steps)) if STOP_VIDEO in sortie.steps[i].then)
                    steps = sortie.steps[first : last + 1]
                    legs_s = (math.dist(a.point, b.point) / (b.speed_mps or 1) + b.hold_s for a, b in pairwise(steps))
                    yield steps, sum(legs_s)

    def shot_faults(self):
        skipped, clips = {entry["target_id"] for entry in self.plan["skipped"]}, list(self.clips())
        filmed = [target for target in self.world.targets if target["id"] not in skipped]
        least = sum((4 if target["shot"] == "photo" else 1) * target.get("levels", 1) for target in filmed)
        # Wires may cut each ring of an orbit in two.
        cut = sum(target.get("levels", 1) for target in filmed if target["shot"] == "orbit" and "line" in target)
        if not least <= len(clips) <= least + cut:
            yield f"{len(clips)} clips and photos are not those of {len(filmed)} targets"
        for target in filmed:
            yield from self.target_faults(target, clips)

    def target_faults(self, target, clips):
        def is_its_own(steps):
            if target["shot"] != "hover" and self.autopilot == "dji":
                east_m, north_m = target["point"] - steps[0].point[:2]
                off_deg = (steps[0].heading_deg or 0) - math.degrees(math.atan2(east_m, north_m))
                return abs((off_deg + 180) % 360 - 180) < 1
            seen = steps[0].point if target["shot"] == "hover" else steps[0].subject
            return seen is not None and math.dist(seen[:2], target["point"]) < TOLERANCE_M

        own = [(steps, length_s) for steps, length_s in clips if is_its_own(steps)]
        needed_s = 0 if target["shot"] == "photo" else 0.99 * target["record_s"]
        if not own or sum(length_s for _, length_s in own) < needed_s * target.get("levels", 1):
            yield f"{target['id']} is not filmed for its time"
        elif target["shot"] == "hover":
            datum = target.get("altitude_datum", "ground")
            base_m = {"takeoff": 0, "sea": -self.world.takeoff_m, "ground": target["foot_m"]}[datum]
            asked_m = base_m + target.get("altitude_m", self.world.job["altitude_m"])
            over_top_m = (
                target["foot_m"] + target["height_m"] + self.world.margin_m if "height_m" in target else asked_m
            )
            # Over wires that slope, the margin takes more height.
            most_rise_m = TOLERANCE_M + 2 * self.world.margin_m * ("line" in target)
            if not -TOLERANCE_M <= own[0][0][0].point[2] - max(asked_m, over_top_m) <= most_rise_m:
                yield f"{target['id']} is filmed from {own[0][0][0].point[2]} m, and not from {asked_m} m"
