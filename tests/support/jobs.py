"""A small job, and its action."""

from flying import yard
from sortie_planner.action import PlanJob
from sortie_planner.msg import Crew, LaunchSite
from stack import Call, point, target

PADS = [(0.0, 0.0), (600.0, 100.0), (1200.0, -50.0)]
NAMES = [f"t{i}" for i in range(6)]


def three_sites(origin=(0.0, 0.0)):
    """Two targets at each pad. One pack and one card last for all."""
    targets, resources = yard()
    targets.zones, targets.max_distance_m = [], 150.0
    targets.origin_latitude, targets.origin_longitude = origin
    places = [(x + east, y + 30) for x, y in PADS for east in (-25, 25)]
    targets.targets = [target(name, *place, 4) for name, place in zip(NAMES, places, strict=True)]
    targets.crew = Crew(launch_sites=[LaunchSite(name=str(i), points=[point(*pad)]) for i, pad in enumerate(PADS)])
    resources.endurance_m, resources.storage_s = 6000.0, 600.0
    return targets, resources


def send_job(stack, **fields):
    return Call(stack, PlanJob, "plan_job", PlanJob.Goal(**{"iterations": 5000, **fields}))


def plan_job(stack, **fields):
    return send_job(stack, **fields).finish()
