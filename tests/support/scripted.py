"""An autopilot that behaves as PX4 and ArduCopter were seen to. The test moves it, so nothing depends on timing.

It serves TCP, which loses nothing however busy the machine is.
"""

import contextlib
import math
import select
import socket
import struct
import threading
import time
import zlib

from pymavlink.dialects.v20 import common as mavlink
from sitl import metres_per_degree

PX4, ARDUPILOT = mavlink.MAV_AUTOPILOT_PX4, mavlink.MAV_AUTOPILOT_ARDUPILOTMEGA
MODES = {
    PX4: {"mission": 0x04040000, "guided": 0x03040000, "return": 0x05040000, "land": 0x06040000},
    ARDUPILOT: {"mission": 3, "guided": 4, "return": 6, "land": 9},
}
POSITION, BATTERY, CURRENT = 33, 1, 42
PREARM_CHECKS = 1 << 28
STEP_S = 0.2


def only_asks(message):
    """Whether a message from the bridge is one that cannot arm an aircraft or move it."""
    kind = message.get_type()
    return kind.startswith(("HEARTBEAT", "MISSION_", "PARAM_REQUEST")) or (kind, message.command) == (
        "COMMAND_LONG",
        511,
    )


class Scripted:
    def __init__(self, kind, origin):
        self.kind, self.origin, self.scale = kind, origin, metres_per_degree(origin[0])
        self.position, self.battery, self.time_s, self.item = (0.0, 0.0, 0.0), 1.0, 0.0, 0
        self.armed, self.booting, self.rejects, self.is_silent, self.mode = False, False, False, False, "mission"
        self.lists, self.parameters, self.heard, self.incoming = {0: [], 1: []}, {}, [], None
        self.pad, self.would_arm = (0.0, 0.0), True
        # ArduCopter streams nothing unasked.
        self.streams = {POSITION, BATTERY, CURRENT} if kind == PX4 else set()
        self.server, self.peer = socket.create_server(("127.0.0.1", 0)), None
        self.address = f"tcpout:127.0.0.1:{self.server.getsockname()[1]}"
        self.link, self.lock, self.running = mavlink.MAVLink(self, 1, 1), threading.RLock(), True
        self.thread = threading.Thread(target=self.run)
        self.thread.start()

    def close(self):
        self.running = False
        self.thread.join()
        for open_socket in filter(None, [self.server, self.peer]):
            open_socket.close()

    def write(self, data):
        with self.lock, contextlib.suppress(OSError):
            if self.peer:
                self.peer.sendall(data)

    def run(self):
        due = 0.0
        while self.running:
            for ready in select.select([*filter(None, [self.peer]), self.server], [], [], 0.05)[0]:
                with self.lock:
                    self.serve(ready)
            if time.monotonic() > due:
                due = time.monotonic() + 0.2
                self.report()

    def serve(self, ready):
        if ready is self.server:
            self.peer, self.parser = self.server.accept()[0], mavlink.MAVLink(None)
            self.peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return
        data = b""
        with contextlib.suppress(OSError):
            data = ready.recv(4096)
        self.peer = ready if data else ready.close()
        for message in self.parser.parse_buffer(data) or []:
            self.heard.append(message)
            if not self.is_silent:
                getattr(self, f"on_{message.get_type().lower()}", lambda _: None)(message)

    def report(self):
        with self.lock:
            if self.is_silent:
                return
            base_mode, status = 128 * self.armed, 1 if self.booting else 3
            self.link.heartbeat_send(2, self.kind, base_mode, MODES[self.kind][self.mode], status)
            if POSITION in self.streams:
                east_m, north_m, up_m = self.position
                place = [
                    round(1e7 * (o + m / s))
                    for o, m, s in zip(self.origin, (north_m, east_m), self.scale[::-1], strict=True)
                ]
                up_mm = round(1000 * up_m)
                self.link.global_position_int_send(
                    round(1000 * self.time_s), *place, 400_000 + up_mm, up_mm, 0, 0, 0, 0
                )
            if BATTERY in self.streams:
                checks = [PREARM_CHECKS, PREARM_CHECKS, PREARM_CHECKS * self.would_arm]
                self.link.sys_status_send(*checks, 0, 12000, -1, round(100 * self.battery), 0, 0, 0, 0, 0, 0)
            if CURRENT in self.streams:
                self.send_current()

    def send_current(self):
        mission, is_px4 = self.lists[0], self.kind == PX4
        state = mavlink.MISSION_STATE_NO_MISSION if self.rejects or not mission else mavlink.MISSION_STATE_ACTIVE
        checksum = zlib.crc32(repr([(i.command, i.x, i.y) for i in mission]).encode()) * is_px4
        # By hand, since pymavlink's message ends before the checksums.
        payload = struct.pack("<HHBBIII", self.item, max(len(mission) - (not is_px4), 0), state, 1, checksum, 0, 0)
        message = mavlink.MAVLink_mission_current_message(0)
        self.write(message._pack(self.link, message.crc_extra, payload))

    def on_command_long(self, message):
        if message.command == mavlink.MAV_CMD_SET_MESSAGE_INTERVAL:
            self.streams.add(int(message.param1))
        elif message.command == mavlink.MAV_CMD_NAV_LAND:
            self.mode = "land"
        self.link.command_ack_send(message.command, 0)

    def on_command_int(self, message):
        self.link.command_ack_send(message.command, 0)
        self.mode, self.position = "guided", (*self.place_of(message)[:2], message.z - 400)

    def on_param_request_read(self, message):
        if (value := self.parameters.get(message.param_id)) is not None:
            is_bytewise = self.kind == PX4 and isinstance(value, int)
            wire = struct.unpack("<f", struct.pack("<i", value))[0] if is_bytewise else value
            self.link.param_value_send(message.param_id.encode(), wire, 6 if isinstance(value, int) else 9, 1, 0)

    def on_mission_count(self, message):
        if self.booting:
            return self.link.mission_ack_send(0, 0, mavlink.MAV_MISSION_NO_SPACE, message.mission_type)
        self.incoming = [None] * message.count
        self.ask_for_next(message.mission_type)

    def on_mission_item_int(self, message):
        self.incoming[message.seq] = message
        self.ask_for_next(message.mission_type)

    def ask_for_next(self, mission_type):
        if missing := [seq for seq, item in enumerate(self.incoming) if item is None]:
            return self.link.mission_request_int_send(0, 0, missing[0], mission_type)
        self.lists[mission_type] = self.incoming
        self.link.mission_ack_send(0, 0, 0, mission_type)

    def on_mission_request_list(self, message):
        self.link.mission_count_send(0, 0, len(self.lists[message.mission_type]), message.mission_type)

    def on_mission_request_int(self, message):
        item = self.lists[message.mission_type][message.seq]
        item.target_system = item.target_component = 0
        self.link.send(item)

    def on_mission_set_current(self, message):
        self.item = message.seq
        self.send_current()

    def on_mission_clear_all(self, _):
        self.lists[0] = []

    def place_of(self, item):
        return (item.y / 1e7 - self.origin[1]) * self.scale[0], (item.x / 1e7 - self.origin[0]) * self.scale[1], item.z

    def spend(self, duration_s, drain_per_s):
        for _ in range(math.ceil(duration_s / STEP_S)):
            with self.lock:
                self.time_s, self.battery = self.time_s + STEP_S, self.battery - drain_per_s * STEP_S
                self.report()

    def fly(self, videos=math.inf, last_hold_s=None, drain_per_s=0.002):
        """Flies the mission to its end, or into the hold of its last video. PX4 never says that a hold was reached."""
        self.armed, self.mode, is_filming = True, "mission", False
        for item in self.lists[0][self.kind == ARDUPILOT :]:
            self.item, hold_s = item.seq, item.param1 * (item.command == 16)
            if item.frame == 3:
                self.spend(4.0 * (not is_filming), drain_per_s)
                self.position = self.place_of(item)
            if is_filming and (videos := videos - 1) == 0:
                return self.spend(hold_s if last_hold_s is None else last_hold_s, drain_per_s)
            self.spend(hold_s, drain_per_s)
            if (item.frame == 3 and not is_filming) if self.kind == PX4 else item.frame == 3:
                self.reach(item.seq)
            if self.kind == PX4 and item.command in (2500, 2501):
                self.reach(item.seq)
            is_filming = item.command == 2500
            if item.command == 21:
                break
        self.land()

    def reach(self, seq):
        with self.lock:
            self.link.mission_item_reached_send(seq)

    def land(self):
        self.position = (*self.pad, 0.0)
        self.report()
        self.armed = False
