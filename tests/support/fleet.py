"""A dispatcher and its aircraft, each in a namespace of its own."""

import itertools
import math

from action_msgs.msg import GoalStatus
from jobs import plan_job
from nav_msgs.msg import Odometry
from sortie_planner.action import FlyJob
from sortie_planner.msg import FlightEvent, SortieReport
from sortie_planner.srv import DropAircraft
from stack import ROOT, Call

EXAMPLE = ROOT / "config/examples/fleet.yaml"
TARGETS = ["crane", "gate", "mast", "pump", "roof", "shed", "silo", "vent"]
SEPARATION_M = 15.0


class Fleet:
    def __init__(self, stack, folder, names=("uav1", "uav2", "uav3"), own_clocks=True):
        self.stack, self.folder, self.names, self.own_clocks = stack, folder, names, own_clocks
        self.events = {name: stack.listen(FlightEvent, f"{name}/flight_events") for name in names}
        self.members = {}
        # With one thread, the job is the same on every machine.
        stack.start_planner(threads=1)
        self.start_dispatcher()

    def start_dispatcher(self):
        parameters = {"aircraft": ",".join(self.names), "progress_file": self.folder / "dispatcher.json"}
        self.dispatcher = self.stack.start("dispatcher", input_wait_s=60.0, replan_time_s=0.2, **parameters)

    def start_node(self, program, name, *arguments, **parameters):
        remappings = ["-r", f"__ns:={self.stack.namespace}/{name}", *(["-r", "/clock:=clock"] * self.own_clocks)]
        parameters["base_frame"] = f"{name}/base_link"
        return self.stack.start(program, *arguments, remappings=remappings, **parameters)

    def start_member(self, name, program="executor", **parameters):
        if program == "executor":
            parameters = {"use_sim_time": True, "auto_swap": True, **parameters}
        progress_file = self.folder / f"{name}.json"
        self.members[name] = self.start_node(program, name, in_fleet=True, progress_file=progress_file, **parameters)

    def start_aircraft(self, name, simulator=None, **executor):
        simulator = {"speed_factor": 60.0, **(simulator or {})}
        process = self.start_node("sim_uav", name, "--log", self.folder / f"{name}.log", use_sim_time=True, **simulator)
        self.start_member(name, **executor)
        return process

    def await_members(self):
        """So that none begins late only because its node was slow to start."""
        reports = [self.stack.listen(SortieReport, f"{name}/sortie_report", 10) for name in self.names]
        self.stack.until(lambda: all(len(own) > 4 for own in reports))

    def plan(self, **fields):
        call = plan_job(self.stack, **fields)
        assert call.status == GoalStatus.STATUS_SUCCEEDED, call.result.error_msg
        return call.result.job

    def fly(self, **fields):
        return Call(self.stack, FlyJob, "fly_job", FlyJob.Goal(**fields))

    def drop(self, name):
        return self.stack.call(DropAircraft, "drop_aircraft", aircraft=name)

    def seen(self, kind, *names):
        return [event for name in names or self.names for event in self.events[name] if event.kind == kind]

    def listen_to_odometry(self):
        return {name: self.stack.listen(Odometry, f"{name}/odom", 10_000) for name in self.names}

    def assert_filmed_once(self, call, targets=TARGETS):
        assert call.finish(400).status == GoalStatus.STATUS_SUCCEEDED, call.result.error_msg
        assert sorted(call.result.filmed_target_ids) == sorted(targets)
        self.stack.until(lambda: len(self.seen(FlightEvent.FILMED)) >= len(targets))
        assert sorted(event.target_id for event in self.seen(FlightEvent.FILMED)) == sorted(targets)


def kill(process):
    process.kill()
    process.wait()


def least_separation_m(odometry):
    """Between aircraft that are both in the air, at the same stamp. With the most that flew at once."""
    moments = {}
    for name, messages in odometry.items():
        for message in messages:
            at, stamp = message.pose.pose.position, message.header.stamp
            if at.z > 0.5:
                moments.setdefault(round(5 * (stamp.sec + stamp.nanosec / 1e9)), {})[name] = (at.x, at.y)
    pairs = [pair for places in moments.values() for pair in itertools.combinations(places.values(), 2)]
    return min(itertools.starmap(math.dist, pairs)), max(map(len, moments.values()))
