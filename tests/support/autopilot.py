"""MAVSDK's mission server, behind a relay that can lose packets and can speak for the vehicle's state."""

import random
import select
import socket
import threading

from mavsdk import ComponentType, Configuration, Mavsdk
from mavsdk.plugins.mission_raw_server.mission_raw_server import MissionRawServer
from pymavlink.dialects.v20 import common as mavlink

DO_RETURN_PATH_START = 188


def free_port():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Autopilot:
    def __init__(self, kind=mavlink.MAV_AUTOPILOT_PX4, loss=0.0):
        self.kind, self.loss, self.armed, self.rejection = kind, loss, False, None
        self.port, self.missions, self.from_bridge = free_port(), [], []
        self.random, self.running = random.Random(1), True
        self.voice = mavlink.MAVLink(None, 1, 1)
        self.relay = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.relay.bind(("127.0.0.1", 0))
        self.sdk = Mavsdk(Configuration.create_with_component_type(ComponentType.AUTOPILOT))
        self.sdk.add_any_connection(f"udpout://127.0.0.1:{self.relay.getsockname()[1]}")
        self.server = MissionRawServer(self.sdk.server_component())
        self.server.subscribe_incoming_mission(lambda _result, plan, *_: self.missions.append(plan.mission_items))
        self.thread = threading.Thread(target=self.run)
        self.thread.start()

    def close(self):
        self.running = False
        self.thread.join()
        self.relay.close()
        self.sdk.destroy()

    def say(self, message):
        self.relay.sendto(message.pack(self.voice), ("127.0.0.1", self.port))

    def beat(self):
        self.say(
            mavlink.MAVLink_heartbeat_message(2, self.kind, mavlink.MAV_MODE_FLAG_SAFETY_ARMED * self.armed, 0, 3, 3)
        )

    def reach(self, seq):
        self.say(mavlink.MAVLink_mission_item_reached_message(seq))

    def run(self):
        server = None
        while self.running:
            if not select.select([self.relay], [], [], 0.1)[0]:
                self.beat()
                continue
            data, sender = self.relay.recvfrom(2048)
            [message] = mavlink.MAVLink(None).parse_buffer(data)[:1]
            is_lost = self.random.random() < self.loss
            if sender[1] == self.port:
                self.from_bridge.append(message)
                if self.rejection and message.get_type() == "MISSION_COUNT":
                    self.say(mavlink.MAVLink_mission_ack_message(0, 0, self.rejection, message.mission_type))
                elif server and not is_lost:
                    self.relay.sendto(data, server)
            else:
                server = sender
                if message.get_type() == "HEARTBEAT":
                    self.beat()
                elif not is_lost:
                    self.relay.sendto(data, ("127.0.0.1", self.port))
