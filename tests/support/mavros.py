"""Stands in for MAVROS and its autopilot, with the habits that PX4 and ArduCopter showed in SITL.

It keeps the clock, and after each step waits for the executor's answer, so a busy machine cannot spoil a flight.
"""

import math
import time
from collections import deque

from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped, TwistStamped
from mavros_msgs.msg import ExtendedState, State
from mavros_msgs.srv import CommandLong
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState, NavSatFix
from sitl import metres_per_degree
from stack import LATCHED

STEP_S = 0.1
ON_GROUND, IN_AIR, TAKEOFF = 1, 2, 3
TAKE_OFF, ARM_DISARM, SET_INTERVAL = 22, 400, 511
NEEDED_STREAMS = {1, 30, 32, 33, 245}
TOPICS = {
    "mavros_namespace": "mavros",
    "pose_topic": "mavros/local_position/pose",
    "twist_topic": "mavros/local_position/velocity_local",
    "battery_topic": "mavros/battery",
    "cmd_vel_topic": "mavros/setpoint_velocity/cmd_vel",
}


def stamp(time_s):
    return Time(sec=int(time_s), nanosec=int(time_s % 1 * 1e9))


class Mavros:
    def __init__(self, stack, mode, origin, switched_on_at=(0.0, 0.0), stands_at=(0.0, 0.0)):
        """`mode` is OFFBOARD for PX4 and GUIDED for ArduCopter. Places are in metres from `origin`."""
        self.stack, self.mode, self.origin, self.switched_on_at = stack, mode, origin, switched_on_at
        self.position, self.velocity, self.wanted = [*stands_at, 0.0], [0.0] * 3, [0.0] * 3
        self.time_s, self.delay_s, self.on_the_way = 100.0, 0.0, deque()
        self.armed, self.landed, self.takeoff_m, self.pressed_down_s = False, ON_GROUND, None, 0.0
        self.streams = set() if mode == "GUIDED" else set(NEEDED_STREAMS)
        self.commands, self.track, self.has_answered, self.is_controlled = [], [], False, False
        stack.node.create_subscription(TwistStamped, TOPICS["cmd_vel_topic"], self.on_velocity, 10)
        stack.node.create_service(CommandLong, "mavros/cmd/command", self.on_command)

    def on_velocity(self, message):
        linear = message.twist.linear
        self.wanted, self.takeoff_m, self.has_answered = [linear.x, linear.y, linear.z], None, True

    def on_command(self, request, response):
        self.commands.append((request.command, request.param1, self.landed))
        if request.command == SET_INTERVAL:
            self.streams.add(int(request.param1))
        elif request.command == TAKE_OFF and self.armed and self.landed == ON_GROUND:
            self.takeoff_m = request.param7
        elif request.command == ARM_DISARM and self.landed == ON_GROUND:
            self.armed = bool(request.param1)
        response.success = True
        return response

    def move(self):
        wanted = self.wanted
        if self.takeoff_m is not None and self.position[2] >= self.takeoff_m:
            self.wanted, self.takeoff_m = [0.0] * 3, None
        if self.takeoff_m is not None:
            wanted = [0.0, 0.0, 1.0]
        elif not self.armed or (self.mode == "GUIDED" and self.landed == ON_GROUND):
            wanted = [0.0] * 3
        self.velocity = [v + (w - v) * 0.3 for v, w in zip(self.velocity, wanted, strict=True)]
        self.position = [p + v * STEP_S for p, v in zip(self.position, self.velocity, strict=True)]
        if self.position[2] > 0:
            self.landed, self.pressed_down_s = IN_AIR if self.takeoff_m is None else TAKEOFF, 0.0
        else:
            self.position[2], self.velocity = 0.0, [0.0] * 3
            self.pressed_down_s = self.pressed_down_s + STEP_S if wanted[2] < -0.2 else 0.0
            if self.pressed_down_s > 3:
                self.landed = ON_GROUND
        self.track.append(tuple(self.position))

    def telemetry(self):
        pose, twist, fix = PoseStamped(), TwistStamped(), NavSatFix()
        for message in (pose, twist, fix):
            message.header.stamp, message.header.frame_id = stamp(self.time_s), "map"
        (east_m, north_m, up_m), at = self.position, pose.pose.position
        at.x, at.y, at.z = east_m - self.switched_on_at[0], north_m - self.switched_on_at[1], up_m
        twist.twist.linear.x, twist.twist.linear.y, twist.twist.linear.z = self.velocity
        scale = metres_per_degree(self.origin[0])
        fix.latitude, fix.longitude = self.origin[0] + north_m / scale[1], self.origin[1] + east_m / scale[0]
        return {
            "extended_state": ExtendedState(landed_state=self.landed),
            "battery": BatteryState(percentage=1.0),
            "global_position/global": fix,
            "local_position/velocity_local": twist,
            "local_position/pose": pose,
        }

    def publish(self, topic, message):
        self.stack.publisher(type(message), topic, LATCHED).publish(message)

    def step(self):
        self.time_s += STEP_S
        self.move()
        self.publish("clock", Clock(clock=stamp(self.time_s)))
        self.publish("mavros/state", State(connected=True, armed=self.armed, mode=self.mode))
        self.on_the_way.append((self.time_s, self.telemetry()))
        while self.on_the_way and self.on_the_way[0][0] <= self.time_s - self.delay_s:
            _, messages = self.on_the_way.popleft()
            for topic, message in messages.items() if self.streams >= NEEDED_STREAMS else ():
                self.publish(f"mavros/{topic}", message)
        self.await_answer()

    def await_answer(self):
        """Where no answer is due, time runs as the wall clock's does."""
        is_due = self.is_controlled and (self.mode == "OFFBOARD" or self.landed == IN_AIR)
        self.has_answered, deadline = False, time.monotonic() + (2.0 if is_due else STEP_S)
        while not self.has_answered and time.monotonic() < deadline:
            self.stack.executor.spin_once(timeout_sec=0.01)
        self.is_controlled = self.has_answered

    def until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, f"it never happened; at {self.position}"
            self.step()

    def run_for(self, duration_s):
        end_s = self.time_s + duration_s
        self.until(lambda: self.time_s >= end_s)

    def hovered_s(self, place):
        return STEP_S * sum(math.dist(at, place) < 1 for at in self.track)
