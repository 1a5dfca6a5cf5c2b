"""PX4 and ArduCopter in software, and a ground station that flies them and keeps their track.

SORTIE_PX4 and SORTIE_ARDUCOPTER name the two programs, each where its own build left it.
"""

import json
import math
import os
import select
import socket
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path

from pymavlink.dialects.v20 import ardupilotmega as mavlink

SPEED = float(os.environ.get("SORTIE_SITL_SPEED", "10"))
PATIENCE_S = 120.0
POSITION_HZ = 5
# Long enough that a busy machine is not taken for a lost link.
LINK_TIMEOUT_S = 40
WANTED = {
    getattr(mavlink, f"MAVLINK_MSG_ID_{name}")
    for name in [
        *("HEARTBEAT", "GLOBAL_POSITION_INT", "EXTENDED_SYS_STATE", "SYS_STATUS", "STATUSTEXT", "PARAM_VALUE"),
        *("COMMAND_ACK", "COMMAND_LONG", "MISSION_ACK", "MISSION_REQUEST", "MISSION_REQUEST_INT", "MISSION_CURRENT"),
        *("MISSION_ITEM_REACHED", "HOME_POSITION"),
    ]
}
# PX4 passes a single photo on as the older command.
TAKE_PHOTO = (mavlink.MAV_CMD_IMAGE_START_CAPTURE, mavlink.MAV_CMD_DO_DIGICAM_CONTROL)
# What PX4 streams to a ground station at 50 Hz, which would only slow the tests.
UNWANTED = (30, 31, 32, 36, 65, 83, 85, 141, 331)


@dataclass
class Sample:
    time_s: float
    position: tuple[float, float, float]
    heading_deg: float
    item: int


@dataclass
class Flight:
    """From arming to the touch-down, in metres from the origin and in simulated seconds."""

    track: list[Sample] = field(default_factory=list)
    # When the camera was told to start and to stop.
    videos: list[list[float]] = field(default_factory=list)
    photos: list[Sample] = field(default_factory=list)
    battery_left: float = 1.0
    # What the autopilot sent meanwhile.
    log: bytearray = field(default_factory=bytearray)

    @property
    def duration_s(self):
        return self.track[-1].time_s - self.track[0].time_s

    def during(self, start_s, end_s):
        return [sample for sample in self.track if start_s <= sample.time_s <= end_s]


def metres_per_degree(latitude):
    """East and north, on the WGS 84 ellipsoid."""
    w = 1 - 0.00669438 * math.sin(math.radians(latitude)) ** 2
    normal_m = 6378137 / math.sqrt(w)
    return math.radians(normal_m * math.cos(math.radians(latitude))), math.radians(normal_m * 0.99330562 / w)


def fence_items(fence):
    """The items of a .plan file's geoFence, as a ground station sends them."""
    items = []
    for polygon in fence["polygons"]:
        corners = polygon["polygon"]
        items += [(5002 - polygon["inclusion"], 0, [len(corners), 0, 0, 0, *corner, 0]) for corner in corners]
    for circle in fence["circles"]:
        shape = circle["circle"]
        items.append((5004 - circle["inclusion"], 0, [shape["radius"], 0, 0, 0, *shape["center"], 0]))
    return items


class Sitl:
    """One autopilot. `companion_port` is where it sends to a companion computer."""

    def __init__(self, folder, origin, stands_at=(0.0, 0.0), parameters=None, speed=SPEED):
        self.folder, self.origin, self.speed = Path(folder), origin, speed
        self.folder.mkdir(parents=True, exist_ok=True)
        self.scale = metres_per_degree(origin[0])
        self.stands_at, self.parameters = stands_at, {**self.SETUP, **(parameters or {})}
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self.socket.bind(("127.0.0.1", 14550))
        self.companion_port, self.peer, self.process = 14540, None, None
        self.link = mavlink.MAVLink(self, 255, 190)
        self.link.robust_parsing = True
        self.camera = mavlink.MAVLink(self, 1, mavlink.MAV_COMP_ID_CAMERA)
        self.is_logging, self.is_link_lost = False, False
        self.flights, self.texts, self.beat_at = [], [], 0.0
        self.boot()

    def __enter__(self):
        return self

    def set(self, name, value):
        """For a parameter of a real type."""
        send = lambda: self.link.param_set_send(1, 1, name.encode(), value, mavlink.MAV_PARAM_TYPE_REAL32)  # noqa: E731
        self.ask(send, "PARAM_VALUE", lambda answer: answer.param_id == name)

    def __exit__(self, *_):
        self.power_off()
        self.socket.close()

    def write(self, data):
        if self.peer:
            self.socket.sendto(data, self.peer)

    def boot(self):
        self.latest, self.peer, self.flight, self.has_left_ground = {}, None, None, False
        self.time_s, self.position = 0.0, (*self.stands_at, 0.0)
        latitude = self.origin[0] + self.stands_at[1] / self.scale[1]
        longitude = self.origin[1] + self.stands_at[0] / self.scale[0]
        command, environment = self.command_line(latitude, longitude)
        with open(self.folder / "autopilot.log", "a") as log:
            self.process = subprocess.Popen(
                command, cwd=self.folder, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
        self.until(lambda: "HEARTBEAT" in self.latest and self.latest["HEARTBEAT"].system_status > 2)
        for message, rate_hz in [(33, POSITION_HZ), (245, 2), (1, 1), (42, 2), *((m, -1) for m in UNWANTED)]:
            self.command(mavlink.MAV_CMD_SET_MESSAGE_INTERVAL, message, 1e6 / rate_hz if rate_hz > 0 else -1)
        self.until(lambda: "HOME_POSITION" in self.latest and "GLOBAL_POSITION_INT" in self.latest)

    def power_off(self):
        self.process.kill()
        self.process.wait()
        while select.select([self.socket], [], [], 0)[0]:
            self.socket.recv(65536)

    def receive(self):
        if time.monotonic() > self.beat_at + 1 / self.speed:
            self.beat_at = time.monotonic()
            if not self.is_link_lost:
                self.link.heartbeat_send(mavlink.MAV_TYPE_GCS, mavlink.MAV_AUTOPILOT_INVALID, 0, 0, 4)
            self.camera.heartbeat_send(mavlink.MAV_TYPE_CAMERA, mavlink.MAV_AUTOPILOT_INVALID, 0, 0, 4)
        if not select.select([self.socket], [], [], 0.01)[0]:
            assert self.process.poll() is None, f"the autopilot has ended; see {self.folder}/autopilot.log"
            return
        data, self.peer = self.socket.recvfrom(65536)
        while len(data) > 7:
            is_v2 = data[0] == 0xFD
            size = data[1] + (12 if is_v2 else 8)
            system, kind = (data[5], int.from_bytes(data[7:10], "little")) if is_v2 else (data[3], data[5])
            if system == 1 and kind in WANTED:
                self.note(self.link.decode(bytearray(data[:size])))
            data = data[size:]

    def catch_up(self):
        self.receive()
        while select.select([self.socket], [], [], 0)[0]:
            self.receive()

    def note(self, message):
        kind = message.get_type()
        if kind == "HEARTBEAT" and message.get_srcComponent() != 1:
            return
        self.latest[kind] = message
        if self.flights and self.is_logging:
            self.flights[-1].log += message.get_msgbuf()
        if kind == "STATUSTEXT":
            self.texts.append(message.text)
        elif kind == "GLOBAL_POSITION_INT":
            self.time_s = message.time_boot_ms / 1000
            north_m = (message.lat / 1e7 - self.origin[0]) * self.scale[1]
            east_m = (message.lon / 1e7 - self.origin[1]) * metres_per_degree(message.lat / 1e7)[0]
            self.position = (east_m, north_m, message.relative_alt / 1000)
            if self.flight:
                self.flight.track.append(Sample(self.time_s, self.position, message.hdg / 100, self.item))
        elif kind == "EXTENDED_SYS_STATE" and self.flight:
            is_down = message.landed_state == mavlink.MAV_LANDED_STATE_ON_GROUND
            if is_down and self.has_left_ground:
                self.flight.battery_left = self.latest["SYS_STATUS"].battery_remaining / 100
                self.flight = None
            self.has_left_ground = not is_down
        elif kind == "COMMAND_LONG" and self.flights and message.command in (2500, 2501):
            self.note_video(message.command == 2500)
        elif kind == "COMMAND_LONG" and self.flight and message.command in TAKE_PHOTO:
            self.flight.photos.append(self.flight.track[-1])
        elif kind == "COMMAND_LONG" and message.param1 == mavlink.MAVLINK_MSG_ID_CAMERA_INFORMATION:
            # ArduPilot commands only a camera that has said that it can take videos and photos.
            self.camera.camera_information_send(0, [0] * 32, [0] * 32, 0, 0, 0, 0, 0, 0, 0, 3, 0, b"")
        if kind == "COMMAND_LONG" and message.target_component == mavlink.MAV_COMP_ID_CAMERA:
            self.camera.command_ack_send(message.command, 0, 0, 0, 1, 1)

    def note_video(self, starts):
        videos = self.flights[-1].videos
        is_running = bool(videos) and len(videos[-1]) == 1
        if starts and not is_running:
            videos.append([self.time_s])
        elif is_running and not starts:
            videos[-1].append(self.time_s)

    @property
    def item(self):
        return self.latest["MISSION_CURRENT"].seq if "MISSION_CURRENT" in self.latest else 0

    @property
    def is_armed(self):
        return bool(self.latest["HEARTBEAT"].base_mode & mavlink.MAV_MODE_FLAG_SAFETY_ARMED)

    def until(self, condition, timeout_s=PATIENCE_S):
        deadline = time.monotonic() + timeout_s
        while not (value := condition()):
            assert time.monotonic() < deadline, f"it never happened; at {self.position}, said {self.texts[-6:]}"
            self.receive()
        return value

    def wait(self, simulated_s):
        end_s = self.time_s + simulated_s
        self.until(lambda: self.time_s >= end_s, PATIENCE_S + simulated_s)

    def ask(self, send, kind, is_answer):
        """Sends until the answer comes."""
        for _ in range(60):
            self.latest.pop(kind, None)
            send()
            deadline = time.monotonic() + 1.0
            while time.monotonic() < deadline:
                self.receive()
                if kind in self.latest and is_answer(self.latest[kind]):
                    return self.latest[kind]
        raise AssertionError(f"no {kind} came; said {self.texts[-6:]}")

    def command(self, command, *parameters):
        padded = [*parameters, *[0] * (7 - len(parameters))]
        send = lambda: self.link.command_long_send(1, 1, command, 0, *padded)  # noqa: E731
        return self.ask(send, "COMMAND_ACK", lambda ack: ack.command == command).result == 0

    def insist(self, command, *parameters):
        self.until(lambda: self.command(command, *parameters) or self.wait(1))

    def upload(self, items, mission_type=0):
        """Begun again whenever it stalls, since the autopilot's time-outs run at the simulation's speed."""
        for _ in range(10):
            self.latest.pop("MISSION_ACK", None)
            self.link.mission_count_send(1, 1, len(items), mission_type)
            sent, heard_at = None, time.monotonic()
            while "MISSION_ACK" not in self.latest and time.monotonic() < heard_at + 2:
                self.catch_up()
                request = self.latest.pop("MISSION_REQUEST", None) or self.latest.pop("MISSION_REQUEST_INT", None)
                # PX4 asks again for each item that comes twice, so a quick repeat is not answered.
                if request and (request.seq != sent or time.monotonic() > heard_at + 0.05):
                    self.send_item(request.seq, *items[request.seq], mission_type)
                    sent, heard_at = request.seq, time.monotonic()
            if (ack := self.latest.get("MISSION_ACK")) and ack.type == mavlink.MAV_MISSION_ACCEPTED:
                return
        raise AssertionError(f"the upload failed with {ack}; said {self.texts[-3:]}")

    def send_item(self, seq, command, frame, values, mission_type):
        *params, latitude, longitude, height_m = [math.nan if value is None else value for value in values]
        place = (round(latitude * 1e7), round(longitude * 1e7), height_m)
        self.link.mission_item_int_send(1, 1, seq, frame, command, seq == 0, 1, *params, *place, mission_type)

    def load(self, plan_file):
        """A .plan file with its fence, as a ground station uploads it."""
        plan = json.loads(Path(plan_file).read_text())
        if fence := fence_items(plan["geoFence"]):
            self.upload(fence, mavlink.MAV_MISSION_TYPE_FENCE)
        home = [(16, 0, [0, 0, 0, 0, *plan["mission"]["plannedHomePosition"]])] * self.HOME_ITEMS
        self.items = home + [(item["command"], item["frame"], item["params"]) for item in plan["mission"]["items"]]
        self.upload(self.items)
        self.link.mission_set_current_send(1, 1, 0)

    def start(self):
        """Arms, and starts the mission that is aboard."""
        self.arm()
        self.flight, self.has_left_ground = Flight(), False
        self.flights.append(self.flight)
        self.until(lambda: self.is_armed)
        self.is_logging = True
        self.resume()

    def finish(self):
        self.until(lambda: not self.flight and not self.is_armed, PATIENCE_S + 3000 / self.speed)
        self.stands_at, self.is_logging = self.position[:2], False
        return self.flights[-1]

    def fly(self, plan_file):
        self.load(plan_file)
        self.start()
        return self.finish()

    def set_mode(self, *mode):
        self.insist(mavlink.MAV_CMD_DO_SET_MODE, 1, *mode)

    def skip_to(self, item):
        self.link.mission_set_current_send(1, 1, item)


class Px4(Sitl):
    NAME, HOME_ITEMS = "px4", 0
    # Its simulated quadrotor's default drag holds it below 10 m/s, and its battery lasts a minute.
    SETUP = {"SIH_KDV": 0.25, "SIM_BAT_DRAIN": 3600, "SIM_BAT_MIN_PCT": 0, "COM_DL_LOSS_T": LINK_TIMEOUT_S}  # noqa: RUF012

    def command_line(self, latitude, longitude):
        program = Path(os.environ["SORTIE_PX4"]).resolve()
        environment = {
            "PATH": f"{program.parent}:/usr/bin:/bin",
            "PX4_SIM_MODEL": "sihsim_quadx",
            "PX4_SIM_SPEED_FACTOR": self.speed,
            "PX4_HOME_LAT": f"{latitude:.8f}",
            "PX4_HOME_LON": f"{longitude:.8f}",
            **{f"PX4_PARAM_{name}": value for name, value in self.parameters.items()},
        }
        command = [program, "-d", "-w", self.folder, program.parents[1] / "etc"]
        return command, {name: str(value) for name, value in environment.items()}

    @staticmethod
    def read_parameters(folder):
        rows = [line.split("\t") for line in (folder / "px4.params").read_text().splitlines()[1:]]
        return {name: value for _, _, name, value, _ in rows}

    @staticmethod
    def wind(east_mps, north_mps):
        return {"SIH_WIND_E": east_mps, "SIH_WIND_N": north_mps}

    def put_in_battery(self, lasts_s):
        self.set("SIM_BAT_DRAIN", lasts_s)

    def arm(self):
        self.pause()
        self.insist(mavlink.MAV_CMD_COMPONENT_ARM_DISARM, 1)

    def pause(self):
        self.set_mode(4, 3)

    def resume(self):
        self.set_mode(4, 4)

    def go_home(self):
        self.set_mode(4, 5)

    def call_battery_low(self):
        self.set("BAT_CRIT_THR", 1.0)

    @property
    def is_returning(self):
        return self.latest["HEARTBEAT"].custom_mode >> 16 == 0x0504


class ArduCopter(Sitl):
    NAME, HOME_ITEMS = "ardupilot", 1
    # A camera that takes MAVLink commands, a battery for a whole sortie, and no logs or terrain files.
    SETUP = {"CAM1_TYPE": 6, "BATT_CAPACITY": 30000, "LOG_BACKEND_TYPE": 0, "TERRAIN_ENABLE": 0, "SIM_TERRAIN": 0}  # noqa: RUF012
    SETUP |= {"FS_GCS_TIMEOUT": LINK_TIMEOUT_S}

    def command_line(self, latitude, longitude):
        program = Path(os.environ["SORTIE_ARDUCOPTER"]).resolve()
        own = self.folder / "sitl.parm"
        own.write_text("".join(f"{name} {value}\n" for name, value in self.parameters.items()))
        defaults = f"{program.parents[3]}/Tools/autotest/default_params/copter.parm,{own}"
        links = ["--serial0", "udpclient:127.0.0.1:14550", "--serial1", f"udpclient:127.0.0.1:{self.companion_port}"]
        home = f"{latitude:.8f},{longitude:.8f},100,0"
        return [
            program,
            "--model",
            "+",
            "--speedup",
            str(self.speed),
            "--home",
            home,
            "--defaults",
            defaults,
            *links,
        ], {}

    def boot(self):
        self.has_started = False
        super().boot()

    @staticmethod
    def read_parameters(folder):
        return dict(line.split(",") for line in (folder / "ardupilot.param").read_text().splitlines()[1:])

    @staticmethod
    def wind(east_mps, north_mps):
        from_deg = math.degrees(math.atan2(-east_mps, -north_mps)) % 360
        return {"SIM_WIND_SPD": math.hypot(east_mps, north_mps), "SIM_WIND_DIR": from_deg, "SIM_WIND_T": 1}

    def put_in_battery(self, lasts_s):
        """It draws about 28.5 A."""
        self.set("BATT_CAPACITY", round(28.5 * lasts_s / 3.6))
        self.insist(mavlink.MAV_CMD_BATTERY_RESET, 1, 100)

    def arm(self):
        self.set_mode(4)
        self.insist(mavlink.MAV_CMD_COMPONENT_ARM_DISARM, 1)
        self.has_started = False

    def pause(self):
        # Brake, since Loiter would follow the idle throttle of the simulated radio down.
        self.set_mode(17)

    def resume(self):
        if self.has_started:
            self.set_mode(3)
        else:
            self.insist(mavlink.MAV_CMD_MISSION_START)
        self.has_started = True

    def go_home(self):
        self.set_mode(27)

    def call_battery_low(self):
        self.set("BATT_LOW_MAH", 1e6)

    @property
    def is_returning(self):
        return self.latest["HEARTBEAT"].custom_mode == 27


AUTOPILOTS = [kind for kind, name in [(Px4, "SORTIE_PX4"), (ArduCopter, "SORTIE_ARDUCOPTER")] if os.environ.get(name)]
