"""Stands in for ros_gz_bridge, which needs rclcpp. It passes on what its `config_file` lists, and changes no value."""

import json
import os
import signal
import subprocess
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import rclpy
import yaml
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Bool

Fields = dict[str, Any]


def stamp(fields: Fields) -> Time:
    return Time(sec=int(fields.get("sec", 0)), nanosec=fields.get("nsec", 0))


def odometry(fields: Fields) -> Odometry:
    message = Odometry()
    message.header.stamp = stamp(fields["header"]["stamp"])
    frames = {entry["key"]: entry["value"][0] for entry in fields["header"]["data"]}
    message.header.frame_id, message.child_frame_id = frames["frame_id"], frames["child_frame_id"]
    for whole in ("pose", "twist"):
        for part, values in fields[whole].items():
            vector = getattr(getattr(getattr(message, whole), whole), part)
            for axis in vector.get_fields_and_field_types():
                setattr(vector, axis, float(values.get(axis, 0)))
    return message


def twist(message: Twist) -> Fields:
    return {part: {axis: getattr(getattr(message, part), axis) for axis in "xyz"} for part in ("linear", "angular")}


CONVERSIONS: dict[tuple[str, str], tuple[Any, Callable[[Any], Any]]] = {
    ("geometry_msgs/msg/Twist", "ROS_TO_GZ"): (Twist, twist),
    ("std_msgs/msg/Bool", "ROS_TO_GZ"): (Bool, lambda message: {"data": message.data}),
    ("nav_msgs/msg/Odometry", "GZ_TO_ROS"): (Odometry, odometry),
    ("rosgraph_msgs/msg/Clock", "GZ_TO_ROS"): (Clock, lambda fields: Clock(clock=stamp(fields.get("sim", {})))),
}


def for_each(names: list[str], routes: list[Fields]) -> list[Fields]:
    """The routes of one aircraft as those of a fleet."""
    fleet = [route for route in routes if route["ros_topic_name"] == "/clock"]
    for name in names:
        for route in routes:
            if route["ros_topic_name"] != "/clock":
                ros_topic = f"{name}/{route['ros_topic_name']}"
                gz_topic = route["gz_topic_name"].replace("/uav/", f"/{name}/")
                fleet.append({**route, "ros_topic_name": ros_topic, "gz_topic_name": gz_topic})
    return fleet


def main() -> None:
    # A KeyboardInterrupt would leave the other threads running.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    rclpy.init(signal_handler_options=rclpy.SignalHandlerOptions.NO)
    node, publishers = rclpy.create_node("gz_bridge"), {}
    routes = yaml.safe_load(Path(node.declare_parameter("config_file", "").value).read_text())
    if names := node.declare_parameter("aircraft", "").value:
        routes = for_each(names.split(","), routes)
    here = Path(__file__).parent
    command = [str(here / "gz-sim"), "python3", str(here / "gz_relay.py"), json.dumps(routes)]
    relay = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def send(topic: str, convert: Callable[[Any], Any]) -> Callable[[Any], None]:
        return lambda message: print(json.dumps([topic, convert(message)]), file=relay.stdin, flush=True)

    for route in routes:
        kind, convert = CONVERSIONS[route["ros_type_name"], route["direction"]]
        if route["direction"] == "ROS_TO_GZ":
            node.create_subscription(kind, route["ros_topic_name"], send(route["gz_topic_name"], convert), 10)
        else:
            publishers[route["gz_topic_name"]] = node.create_publisher(kind, route["ros_topic_name"], 10), convert
    threading.Thread(target=rclpy.spin, args=(node,), daemon=True).start()
    for topic, fields in map(json.loads, relay.stdout or ()):
        publisher, convert = publishers[topic]
        publisher.publish(convert(fields))
    os._exit(relay.wait())


if __name__ == "__main__":
    main()
