"""A planner, an executor and a simulator, and what a good flight must show."""

import json

from action_msgs.msg import GoalStatus
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from sortie_planner.action import FlyMission
from sortie_planner.msg import FlightEvent, TargetSet, Zone
from stack import Call, point, target, uav


def yard():
    """Three sorties of two targets each, by storage."""
    places = [(60, 0), (60, 25), (-30, 40), (-50, 20), (0, -50), (25, -45)]
    targets = [target(f"t{i}", x, y, 6) for i, (x, y) in enumerate(places)]
    shed = Zone(name="shed", center=point(30, 5), radius_m=6.0)
    real = {"reserve": 0.25, "climb_speed_mps": 3, "descent_speed_mps": 1.5, "stop_s": 4, "takeoff_landing_s": 15}
    return TargetSet(targets=targets, altitude_m=10.0, zones=[shed], margin_m=4.0), uav(
        2000, 12, 6, hover_factor=1.1, **real
    )


class Flight:
    def __init__(self, stack, folder):
        self.stack, self.log_path, self.progress_path = stack, folder / "log.json", folder / "progress.json"
        self.events = stack.listen(FlightEvent, "flight_events")

    def launch(self, inputs, simulator=None, **executor):
        self.planner = self.stack.start_planner(use_sim_time=True)
        self.simulator = self.stack.start(
            "sim_uav", "--log", self.log_path, use_sim_time=True, **{"speed_factor": 60.0, **(simulator or {})}
        )
        self.start_executor(**executor)
        self.stack.publish(*inputs)

    def start(self, inputs, simulator=None, **executor):
        self.launch(inputs, simulator, **executor)
        self.plan = self.stack.plan().result.plan
        return self

    def start_executor(self, **parameters):
        parameters = {"auto_swap": True, "progress_file": self.progress_path, "input_wait_s": 60.0, **parameters}
        self.executor = self.stack.start("executor", use_sim_time=True, **parameters)

    def fly(self, **fields):
        return Call(self.stack, FlyMission, "fly_mission", FlyMission.Goal(**fields))

    def seen(self, kind):
        return [event for event in self.events if event.kind == kind]

    def until(self, kind, count=1):
        self.stack.until(lambda: len(self.seen(kind)) >= count, 120)

    def until_told(self, words):
        self.stack.until(lambda: any(words in event.message for event in self.events), 120)

    def set_simulator(self, **values):
        parameters = [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]
        assert all(
            r.successful
            for r in self.stack.call(SetParameters, "sim_uav/set_parameters", parameters=parameters).results
        )

    def log(self):
        return json.loads(self.log_path.read_text())

    def assert_flown(self, names, call=None, miss_m=1):
        """By the simulator's log: each target whole once, and each landing safe."""
        if call:
            assert call.finish(300).status == GoalStatus.STATUS_SUCCEEDED, call.result.error_msg
            assert sorted(call.result.filmed_target_ids) == sorted(names)
        log = self.log()
        whole = [v["target_id"] for v in log["visits"] if v["recorded_s"] >= v["planned_s"] and v["miss_m"] < miss_m]
        assert sorted(whole) == sorted(names), log
        assert log["landings"] and all(
            g["from_depot_m"] < 1 and g["battery_fraction"] > 0.15 for g in log["landings"]
        ), log


def targets_are(count):
    return "1 target is" if count == 1 else f"{count} targets are"
