"""gz-sim's half of gz_bridge.py. It runs in gz-sim's own Python, with a message on each line of stdin and stdout.

It also steps the world, which must be paused. After each step it waits for each controller's answer, so a busy
machine slows the flight and does not spoil it.
"""

import importlib
import json
import os
import pkgutil
import signal
import subprocess
import sys
import threading
import time
from functools import partial
from typing import Any

import gz
from google.protobuf import json_format

# Of 4 ms each.
PHYSICS_STEPS = 15
STEP_S = 0.06
# A controller that has been silent for this long is taken to be gone, and the world then runs in real time.
PATIENCE_S = 10.0


def gz_module(name: str, inner: str = "") -> Any:
    """Most releases put their version in the name, as in gz.msgs11."""
    versioned = next(module.name for module in pkgutil.iter_modules(gz.__path__) if module.name.startswith(name))
    return importlib.import_module(f"gz.{versioned}{inner}")


def message_type(name: str, module: str = "") -> Any:
    short = name.removeprefix("gz.msgs.")
    return getattr(gz_module("msgs", f".{module or short.lower()}_pb2"), short)


def step_on_each_line() -> None:
    """In a process of its own: a request holds the interpreter, and its reply queues behind callbacks that need it."""
    node, control = gz_module("transport").Node(), message_type("WorldControl", "world_control")
    request = control(pause=True, multi_step=PHYSICS_STEPS)
    for _ in sys.stdin:
        node.request("/world/sortie/control", request, control, message_type("Boolean"), 1000)
    os._exit(0)


class Relay:
    def __init__(self, routes: list[dict[str, str]]) -> None:
        self.node, self.publishers = gz_module("transport").Node(), {}
        self.changed, self.heard = threading.Condition(), threading.Condition()
        # The aircraft that have answered this step, and those whose motors are stopped.
        self.answered: set[str] = set()
        self.stopped: set[str] = set()
        self.clock_s = 0.0
        self.stepper = subprocess.Popen([sys.executable, __file__], stdin=subprocess.PIPE, stdout=sys.stderr, text=True)
        self.latest: dict[str, Any] = {}
        for route in routes:
            topic, kind = route["gz_topic_name"], message_type(route["gz_type_name"])
            if route["direction"] == "ROS_TO_GZ":
                self.publishers[topic] = self.node.advertise(topic, kind), kind
            elif not self.node.subscribe(kind, topic, partial(self.keep, topic)):
                sys.exit(f"could not subscribe to {topic}")

    def keep(self, topic: str, message: Any) -> None:
        with self.changed:
            self.latest[topic] = message
            if topic == "/clock":
                self.clock_s = message.sim.sec + message.sim.nsec / 1e9
                self.changed.notify()

    def step(self) -> None:
        end_s = self.clock_s + STEP_S
        print(file=self.stepper.stdin, flush=True)
        with self.changed:
            self.changed.wait_for(lambda: self.clock_s > end_s - 1e-3, timeout=2.0)
            # The clock goes first, so that the odometry is never ahead of it.
            messages, self.latest = sorted(self.latest.items()), {}
        with self.heard:
            self.answered.clear()
        for topic, message in messages:
            print(json.dumps([topic, json_format.MessageToDict(message, preserving_proto_field_name=True)]), flush=True)

    def run(self) -> None:
        flying: set[str] = set()
        while True:
            started = time.monotonic()
            self.step()
            flying = self.await_answers(flying, max(0.0, started + STEP_S - time.monotonic()))

    def await_answers(self, flying: set[str], left_s: float) -> set[str]:
        """Returns the aircraft that must answer the next step."""
        with self.heard:
            if flying:
                self.heard.wait_for(lambda: flying <= self.answered | self.stopped, PATIENCE_S)
            else:
                self.heard.wait_for(lambda: self.answered, left_s)
            return self.answered - self.stopped

    def send(self, topic: str, fields: dict[str, Any]) -> None:
        publisher, kind = self.publishers[topic]
        publisher.publish(json_format.ParseDict(fields, kind()))
        aircraft, name = topic.rsplit("/", 1)
        with self.heard:
            if name == "cmd_vel":
                self.answered.add(aircraft)
            elif fields["data"]:
                self.stopped.discard(aircraft)
            else:
                self.stopped.add(aircraft)
            self.heard.notify()


def main() -> None:
    # A KeyboardInterrupt would leave the other threads running.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if len(sys.argv) == 1:
        step_on_each_line()
    relay = Relay(json.loads(sys.argv[1]))
    threading.Thread(target=relay.run, daemon=True).start()
    for topic, fields in map(json.loads, sys.stdin):
        relay.send(topic, fields)
    # Closing the node would wait for callbacks, which wait for the interpreter.
    os._exit(0)


if __name__ == "__main__":
    main()
