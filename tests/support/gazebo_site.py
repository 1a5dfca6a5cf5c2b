"""A site of two sorties, and what its flight must show in either Gazebo. Every position here is Gazebo's."""

import math
import subprocess

from flying import Flight
from nav_msgs.msg import Odometry
from sortie_planner.msg import FlightEvent

SCENARIO = """
depot: {x: 5, y: -3}
origin: {lat: 47.4, lon: 8.5}
altitude_m: 6
margin_m: 3
uav: {preset: x500, storage_s: 8}
zones: [{center: {x: 17, y: -2}, radius_m: 3}]
targets:
  - {id: "<a&b>", x: 30, y: 0, record_s: 4}
  - {id: b, x: 25, y: 15, record_s: 4, altitude_m: 9}
  - {id: ../c, x: -15, y: -10, record_s: 5}
"""
PLACES = {"<a&b>": ((30, 0, 6), 4), "b": ((25, 15, 9), 4), "../c": ((-15, -10, 6), 5)}


def world(folder, simulator, more=""):
    (folder / "site.yaml").write_text(SCENARIO + more)
    (folder / "world.sdf").write_bytes(
        subprocess.check_output(["sortie", "world", folder / "site.yaml", "--simulator", simulator])
    )
    return folder / "world.sdf"


def fly_two_sorties(stack, folder):
    stack.start("publish_scenario", folder / "site.yaml")
    poses, flight = stack.listen(Odometry, "odom", 1000), Flight(stack, folder)
    stack.until(lambda: poses)
    # The world waits for the executor, but not for the node that gives the battery level.
    flight.start((), {"battery_only": True}, battery_timeout_s=60.0)
    flight.assert_flown(PLACES, flight.fly())
    assert len(flight.log()["landings"]) == 2

    track = [
        (m.header.stamp.sec + m.header.stamp.nanosec / 1e9, (p.x, p.y, p.z))
        for m in poses
        for p in [m.pose.pose.position]
    ]
    for place, record_s in PLACES.values():
        near = [i for i, (_, position) in enumerate(track) if math.dist(position, place) < 1]
        assert near == list(range(near[0], near[-1] + 1)) and track[near[-1]][0] - track[near[0]][0] >= record_s
    assert min(math.dist(position[:2], (17, -2)) for _, position in track) > 3 + 1.5
    assert len(flight.seen(FlightEvent.TAKEOFF)) == 2
    return poses
