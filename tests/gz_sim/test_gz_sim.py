"""The real planner and executor fly gz-sim's quadrotor, over the topics of config/gz_bridge.yaml."""

import math
import re
import subprocess
import sys

import ridge
from fleet import EXAMPLE, SEPARATION_M, Fleet, least_separation_m
from flying import Flight
from gazebo_site import fly_two_sorties, world
from ridge_flight import fly_and_check
from stack import ROOT

GZ_SIM = ROOT / "scripts/lib/gz-sim"


def simulate(stack, path, **bridge):
    """As fast as the machine allows, since the bridge steps the world."""
    path.write_text(path.read_text().replace("<real_time_factor>1<", "<real_time_factor>20<"))
    stack.processes.append(subprocess.Popen([GZ_SIM, "gz", "sim", "-s", path]))
    bridge["config_file"] = ROOT / "config/gz_bridge.yaml"
    stack.start(sys.executable, ROOT / "scripts/lib/gz_bridge.py", **bridge)


def test_aimed_shots_are_flown_over_a_heightmap(stack, tmp_path):
    site = ridge.write_site(tmp_path)
    sdf = subprocess.check_output(["sortie", "world", site, "--heightmap", tmp_path / "ridge.png"])
    (tmp_path / "world.sdf").write_bytes(sdf)
    simulate(stack, tmp_path / "world.sdf")
    fly_and_check(stack, Flight(stack, tmp_path), site, {"battery_only": True}, battery_timeout_s=60.0)


def test_a_box_comes_to_rest_on_the_heightmap_where_the_ground_is(stack, tmp_path):
    sdf = subprocess.check_output(
        ["sortie", "world", ridge.write_site(tmp_path), "--heightmap", tmp_path / "ridge.png"]
    )
    box = "<collision name='c'><geometry><box><size>1 1 0.2</size></box></geometry></collision>"
    model = f"<model name='box'><pose>55 0 14 0 0 0</pose><link name='l'>{box}</link></model></world>"
    (tmp_path / "world.sdf").write_text(sdf.decode().replace("</world>", model))
    stack.processes.append(subprocess.Popen([GZ_SIM, "gz", "sim", "-s", "-r", tmp_path / "world.sdf"]))
    heights_m = [14.0]

    def has_settled():
        heights_m.extend(position[2] for position in [position_of("box")] if position)
        return all(abs(height_m - ridge.ground_m(55, 0)) < 0.7 for height_m in heights_m[-4:])

    assert stack.until(has_settled, 200)


def position_of(model):
    pose = subprocess.run([GZ_SIM, "gz", "model", "-m", model, "-p"], capture_output=True, text=True, timeout=60).stdout
    found = re.search(r"\[(-?[\d.]+) (-?[\d.]+) (-?[\d.]+)\]", pose)
    return found and tuple(map(float, found.groups()))


def test_two_sorties_are_flown_in_wind(stack, tmp_path):
    path = world(tmp_path, "gz-sim", "wind: {speed_mps: 6, from_deg: 0}\n")
    simulate(stack, path)
    poses = fly_two_sorties(stack, tmp_path)

    # The wind is felt: to stay over a target, the aircraft leans north.
    attitudes = [
        m.pose.pose.orientation for m in poses for p in [m.pose.pose.position] if math.dist((p.x, p.y), (30, 0)) < 0.3
    ]
    leans = sorted(2 * (q.y * q.z - q.w * q.x) for q in attitudes)
    assert leans[len(leans) // 2] > 0.04

    # The heading is held against the wind.
    assert max(abs(m.pose.pose.orientation.z) for m in poses) < math.sin(math.radians(10) / 2)

    # Asked of gz-sim itself, so that a fault in the bridge could not hide.
    assert math.dist(stack.until(lambda: position_of("uav")), (5, -3, 0.05)) < 1


def test_three_aircraft_keep_their_separation(stack, tmp_path):
    (tmp_path / "world.sdf").write_bytes(subprocess.check_output(["sortie", "world", EXAMPLE]))
    fleet = Fleet(stack, tmp_path, own_clocks=False)
    simulate(stack, tmp_path / "world.sdf", aircraft=",".join(fleet.names))
    stack.start("publish_scenario", EXAMPLE)
    odometry, job = fleet.listen_to_odometry(), fleet.plan()
    assert any(flight.waits_for for flight in job.flights)
    for name in fleet.names:
        fleet.start_aircraft(name, {"battery_only": True}, battery_timeout_s=60.0)
    stack.until(lambda: all(odometry.values()))
    fleet.await_members()
    fleet.assert_filmed_once(fleet.fly())

    least_m, most_at_once = least_separation_m(odometry)
    print(f"the aircraft kept {least_m:.1f} m apart, with {most_at_once} in the air at once")
    assert least_m >= SEPARATION_M and most_at_once > 1
    assert [odometry[name][-1].child_frame_id for name in fleet.names] == [f"{name}/base_link" for name in fleet.names]
    for name, east_m in zip(fleet.names, (-20, 0, 20), strict=True):
        assert math.dist(stack.until(lambda name=name: position_of(name)), (east_m, 0, 0.05)) < 1
