"""Real nodes in a namespace of their own, and an rclpy client for them."""

import itertools
import os
import random
import subprocess
import time
from pathlib import Path

import yaml
from geometry_msgs.msg import Point
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from sortie_planner.action import PlanMission
from sortie_planner.msg import Target, TargetSet, UavResources

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "config/examples/thesis-n51.yaml"
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# Deep, so that a test which stalls still counts every message.
HISTORY = QoSProfile(depth=10_000, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# A client's queue also takes the replies to all other clients, which can push its own out.
REPLIES = QoSProfile(depth=1000)
PATIENCE_S = 60.0
_numbers = itertools.count()


def point(x, y, z=0.0):
    return Point(x=float(x), y=float(y), z=float(z))


def target(name, x, y, record_s, z=0.0):
    return Target(id=name, position=point(x, y, z), record_s=float(record_s))


def uav(endurance_m=3000, storage_s=600, cruise_speed_mps=10, **more):
    figures = dict(endurance_m=endurance_m, storage_s=storage_s, cruise_speed_mps=cruise_speed_mps, **more)
    return UavResources(**{name: float(value) for name, value in figures.items()})


def thesis():
    example = yaml.safe_load(EXAMPLE.read_text(encoding="utf-8"))
    targets = [target(t["id"], t["x"], t["y"], t["record_s"]) for t in example["targets"]]
    return TargetSet(depot=point(**example["depot"]), targets=targets), uav(**example["uav"])


def scattered(count, seed=1):
    rng = random.Random(seed)
    targets = [
        target(f"t{i}", rng.uniform(-500, 500), rng.uniform(-500, 500), rng.randint(2, 20)) for i in range(count)
    ]
    return TargetSet(targets=targets), uav()


def filmed(plan):
    return sorted(name for sortie in plan.sorties for name in sortie.target_ids)


class Call:
    """A goal that was sent.

    rclpy's action client queues 10 feedback messages and stops at the result, so it loses some whenever this process
    stalls. `feedback` comes from a deep subscription, which loses none.
    """

    def __init__(self, stack, kind, name, goal, **options):
        client, self.stack = stack.action(kind, name), stack
        self.messages = stack.feedback[name]
        self.handle = stack.wait(client.send_goal_async(goal, **options))
        self.future = self.handle.get_result_async() if self.handle.accepted else None

    @property
    def feedback(self):
        return [message.feedback for message in self.messages if message.goal_id == self.handle.goal_id]

    def matches_result(self, feedback):
        plan = self.result.plan
        return [(last.cost_m, last.sorties) for last in feedback[-1:]] == [(plan.total_cost_m, len(plan.sorties))]

    def whole_feedback(self):
        self.stack.until(lambda: self.matches_result(self.feedback))
        return self.feedback

    def under_way(self):
        self.stack.until(lambda: self.feedback)
        return self

    def finish(self, timeout_s=PATIENCE_S):
        response = self.stack.wait(self.future, timeout_s)
        self.status, self.result = response.status, response.result
        return self

    def cancel(self):
        return self.stack.wait(self.handle.cancel_goal_async())


class Stack:
    def __init__(self, namespace=None, own_clock=False, context=None):
        self.namespace = namespace or f"/test_{os.getpid()}_{next(_numbers)}"
        self.remappings = ["-r", f"__ns:={self.namespace}", *(["-r", "/clock:=clock"] if own_clock else [])]
        self.node = Node(f"client_{os.getpid()}_{next(_numbers)}", namespace=self.namespace, context=context)
        self.executor = SingleThreadedExecutor(context=context)
        self.executor.add_node(self.node)
        self.processes, self.publishers, self.actions, self.services, self.feedback = [], {}, {}, {}, {}

    def close(self):
        for process in self.processes:
            process.terminate()
        for process in self.processes:
            try:
                process.wait(20)
            finally:
                process.kill()
        for client in self.actions.values():
            client.destroy()
        self.executor.shutdown()
        self.node.destroy_node()

    def start(self, program, *arguments, ros=(), stderr=None, remappings=None, **parameters):
        command = [program, *map(str, arguments), "--ros-args", *(remappings or self.remappings), *map(str, ros)]
        for name, value in parameters.items():
            command += ["-p", f"{name}:={str(value).lower() if isinstance(value, bool) else value}"]
        self.processes.append(subprocess.Popen(command, stderr=stderr, text=True))
        return self.processes[-1]

    def start_planner(self, **parameters):
        """Its goals wait for inputs however slow discovery is."""
        return self.start("planner", **{"input_wait_s": PATIENCE_S, **parameters})

    def until(self, condition, timeout_s=PATIENCE_S):
        deadline = time.monotonic() + timeout_s
        while not (value := condition()):
            assert time.monotonic() < deadline, "it never happened"
            self.executor.spin_once(timeout_sec=0.02)
        return value

    def idle(self, duration_s):
        deadline = time.monotonic() + duration_s
        self.until(lambda: time.monotonic() > deadline, duration_s + 5)

    def wait(self, future, timeout_s=PATIENCE_S):
        self.until(future.done, timeout_s)
        return future.result()

    def listen(self, kind, topic, qos=HISTORY):
        messages = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def publisher(self, kind, topic, qos=LATCHED):
        if topic not in self.publishers:
            self.publishers[topic] = self.node.create_publisher(kind, topic, qos)
        return self.publishers[topic]

    def publish(self, targets=None, resources=None):
        for topic, message in (("targets", targets), ("uav_resources", resources)):
            if message is not None:
                publisher = self.publisher(type(message), topic)
                publisher.publish(message)
                # Topics keep no order among themselves, so a goal sent at once could overtake it.
                publisher.wait_for_all_acked()

    def service(self, kind, name):
        if name not in self.services:
            self.services[name] = self.node.create_client(kind, name, qos_profile=REPLIES)
        assert self.services[name].wait_for_service(PATIENCE_S)
        return self.services[name]

    def call(self, kind, name, **fields):
        return self.wait(self.service(kind, name).call_async(kind.Request(**fields)))

    def ask_until_answered(self, kind, name, **fields):
        """A killed server stays in the graph for a while, so the first requests may reach nobody."""
        client, futures = self.service(kind, name), []

        def answered():
            futures.append(client.call_async(kind.Request(**fields)))
            self.idle(0.2)
            return next((future for future in futures if future.done()), None)

        return self.until(answered).result()

    def await_discovery(self, kind, name):
        """Topics are announced in order, so a server that answers a new client has found all that came before it."""
        client = self.node.create_client(kind, name, qos_profile=REPLIES)
        assert client.wait_for_service(PATIENCE_S)
        self.wait(client.call_async(kind.Request()))

    def action(self, kind, name):
        if name not in self.actions:
            queues = {f"{service}_service_qos_profile": REPLIES for service in ("goal", "result", "cancel")}
            self.actions[name] = ActionClient(self.node, kind, name, **queues)
            self.feedback[name] = self.listen(kind.Impl.FeedbackMessage, f"{name}/_action/feedback", 10_000)
            assert self.actions[name].wait_for_server(PATIENCE_S)
            self.await_discovery(kind.Impl.GetResultService, f"{name}/_action/get_result")
        return self.actions[name]

    def send(self, goal_uuid=None, **fields):
        return Call(self, PlanMission, "plan_mission", PlanMission.Goal(**fields), goal_uuid=goal_uuid)

    def plan(self, **fields):
        return self.send(**{"iterations": 5000, **fields}).finish()
