"""Starts the planner, and uses it as any rclpy program would."""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import rclpy
import yaml
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import Point
from rclpy.action import ActionClient
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.signals import SignalHandlerOptions
from sortie_planner.action import FlyJob, FlyMission, PlanJob, PlanMission
from sortie_planner.msg import FlightEvent, MissionPlan, Target, TargetSet, UavResources, Waypoint

CONFIG = Path(__file__).resolve().parents[2] / "config"
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# The goal follows the start at once, and discovery can take seconds on a busy machine.
PATIENT = ["-p", "input_wait_s:=30"]


@contextmanager
def running(program: str, *arguments: str) -> Iterator[None]:
    process = subprocess.Popen([program, *arguments])
    try:
        yield
    finally:
        process.terminate()
        process.wait()


def publish_example(node: Node) -> None:
    def point(place: dict[str, float]) -> Point:
        return Point(x=float(place["x"]), y=float(place["y"]))

    example = yaml.safe_load((CONFIG / "examples/thesis-n51.yaml").read_text(encoding="utf-8"))
    targets = [Target(id=t["id"], position=point(t), record_s=float(t["record_s"])) for t in example["targets"]]
    resources = UavResources(**{name: float(value) for name, value in example["uav"].items()})
    node.create_publisher(TargetSet, "targets", LATCHED).publish(
        TargetSet(depot=point(example["depot"]), targets=targets)
    )
    node.create_publisher(UavResources, "uav_resources", LATCHED).publish(resources)
    print(
        f"Published {len(targets)} targets, {resources.endurance_m} m of battery, {resources.storage_s} s of storage."
    )


def call(node: Node, action: Any, name: str, on_feedback: Any, timeout_s: float) -> Any:
    """Sends the default goal and returns its result, or exits."""

    def outcome(future: Any) -> Any:
        rclpy.spin_until_future_complete(node, future, timeout_sec=timeout_s)
        if not future.done():
            sys.exit(f"{name} did not answer within {timeout_s:.0f} s")
        return future.result()

    client = ActionClient(node, action, name)
    if not client.wait_for_server(timeout_sec=30.0):
        sys.exit(f"{name} did not come up")
    goal = outcome(client.send_goal_async(action.Goal(), lambda message: on_feedback(message.feedback)))
    response = outcome(goal.get_result_async())
    if response.status != GoalStatus.STATUS_SUCCEEDED:
        sys.exit(f"{name} failed with code {response.result.error_code}: {response.result.error_msg}")
    return response.result


def show_improvement(best: PlanMission.Feedback) -> None:
    print(
        f"improvement {best.improvement:3}: {best.cost_m:9.2f} m in {best.sorties} sorties"
        f" after {best.elapsed_s:.3f} s (subproblem {best.subproblem}, iteration {best.iteration})"
    )


def show_plan(plan: MissionPlan) -> None:
    print()
    for number, sortie in enumerate(plan.sorties, 1):
        print(
            f"Sortie {number:2}: takeoff > {' > '.join(sortie.target_ids)} > land"
            f"  ({sortie.cost_m:.2f} m, battery {sortie.battery_used:.0%}, storage {sortie.storage_used:.0%})"
        )
        if sortie.waypoints[-1].kind == Waypoint.BATTERY_SWAP:
            print("           battery swap")
    print(f"\nTotal: {plan.total_cost_m:.2f} m in {len(plan.sorties)} sorties, {len(plan.sorties) - 1} battery swaps.")


def plan(node: Node) -> None:
    with running("planner", "--ros-args", "--params-file", str(CONFIG / "planner.yaml"), *PATIENT):
        publish_example(node)
        show_plan(call(node, PlanMission, "plan_mission", show_improvement, timeout_s=60.0).plan)


def show_event(event: FlightEvent, flown_by: str = "") -> None:
    kinds = {
        getattr(FlightEvent, name): name.lower().replace("_", " ")
        for name in dir(FlightEvent)
        if name.isupper() and name != "SLOT_TYPES"
    }
    minutes, seconds = divmod(event.header.stamp.sec, 60)
    what = f"{kinds[event.kind]} {event.target_id}".strip()
    if event.kind != FlightEvent.RECORDING:
        print(
            f"{minutes:3}:{seconds:02}  {flown_by or f'sortie {event.sortie}'}  battery {event.battery_fraction:4.0%}"
            f"  {what}: {event.message}"
        )


def gz_sim_commands(example: str, folder: Path) -> list[list[str]]:
    here, world = Path(__file__).parent, folder / "world.sdf"
    world.write_bytes(subprocess.check_output(["sortie", "world", example]))
    routes = f"config_file:={CONFIG / 'gz_bridge.yaml'}"
    return [
        [str(here / "gz-sim"), "gz", "sim", "-s", str(world)],
        [sys.executable, str(here / "gz_bridge.py"), "--ros-args", "-p", routes],
    ]


def fly(node: Node, log: Path | None, in_gazebo: bool) -> None:
    """The thesis's aircraft has 200 m of battery, which no real one could climb on. So this flies another example."""
    simulated = ["--ros-args", "--log-level", "error", "-p", "use_sim_time:=true"]
    example = str(CONFIG / "examples" / ("yard.yaml" if in_gazebo else "wind-farm.yaml"))
    motion = "battery_only:=true" if in_gazebo else "speed_factor:=60"
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        progress = f"progress_file:={folder / 'progress.json'}"
        for command in (
            *(gz_sim_commands(example, folder) if in_gazebo else []),
            ["planner", *simulated, *PATIENT],
            ["publish_scenario", example, *simulated],
            ["executor", *simulated, *PATIENT, "-p", "auto_swap:=true", "-p", progress],
            ["sim_uav", *(["--log", str(log)] if log else []), *simulated, "-p", motion],
        ):
            stack.enter_context(running(*command))
        show_plan(call(node, PlanMission, "plan_mission", show_improvement, timeout_s=60.0).plan)
        print("\nFlying it in", "gz-sim." if in_gazebo else "sim_uav, at up to 60 times real time.")
        node.create_subscription(
            FlightEvent, "flight_events", show_event, QoSProfile(depth=100, durability=LATCHED.durability)
        )
        result = call(node, FlyMission, "fly_mission", lambda _: None, timeout_s=1800.0)
    print(
        f"\nFilmed {len(result.filmed_target_ids)} targets in {result.sorties} sorties; skipped {len(result.skipped)}."
    )


def fleet_commands(example: str, names: list[str], folder: Path) -> list[list[str]]:
    quiet, aircraft = ["--ros-args", "--log-level", "error"], f"aircraft:={','.join(names)}"
    server, bridge = gz_sim_commands(example, folder)
    commands = [
        server,
        [*bridge, "-p", aircraft],
        ["planner", *quiet, *PATIENT],
        ["publish_scenario", example, *quiet],
        ["dispatcher", *quiet, *PATIENT, "-p", aircraft, "-p", f"progress_file:={folder / 'dispatcher.json'}"],
    ]
    for name in names:
        own = [*quiet, "-r", f"__ns:=/{name}", "-p", "use_sim_time:=true", "-p", f"base_frame:={name}/base_link"]
        member = ["-p", "in_fleet:=true", "-p", "auto_swap:=true", "-p", f"progress_file:={folder / name}.json"]
        # The world waits for the executors, but not for the nodes that give the battery levels.
        commands.append(["executor", *own, *member, "-p", "battery_timeout_s:=60.0"])
        commands.append(["sim_uav", *own, "-p", "battery_only:=true"])
    return commands


def fly_fleet(node: Node) -> None:
    names = ["uav1", "uav2", "uav3"]
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        for command in fleet_commands(str(CONFIG / "examples/fleet.yaml"), names, folder):
            stack.enter_context(running(*command))
        job = call(node, PlanJob, "plan_job", lambda _: None, timeout_s=60.0).job
        for number, flight in enumerate(job.flights, 1):
            part = job.parts[flight.part]
            targets = " > ".join(part.plan.sorties[flight.sortie].target_ids)
            waits = "".join(f", after flight {earlier + 1}" for earlier in flight.waits_for)
            print(f"Flight {number}: {names[part.aircraft - 1]} films {targets}{waits}")
        print("\nFlying it in gz-sim.")
        history = QoSProfile(depth=100, durability=LATCHED.durability)
        for name in names:
            node.create_subscription(FlightEvent, f"{name}/flight_events", partial(show_event, flown_by=name), history)
        result = call(node, FlyJob, "fly_job", lambda _: None, timeout_s=1800.0)
    print(f"\nFilmed {len(result.filmed_target_ids)} targets with {len(names) - len(result.dropped)} aircraft.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/demo", description="Plans an example with the planner node.")
    parser.add_argument(
        "mode", nargs="?", choices=["fly", "gazebo", "fleet"], help="also fly: in sim_uav, or in gz-sim"
    )
    parser.add_argument("--log", type=Path, metavar="FILE", help="write the flight as the simulator saw it")
    arguments = parser.parse_args()
    if arguments.log and arguments.mode not in ("fly", "gazebo"):
        parser.error("--log goes with fly or gazebo")
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    node = Node("demo")
    if arguments.mode == "fleet":
        fly_fleet(node)
    elif arguments.mode:
        fly(node, arguments.log, arguments.mode == "gazebo")
    else:
        plan(node)
    rclpy.shutdown()


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
