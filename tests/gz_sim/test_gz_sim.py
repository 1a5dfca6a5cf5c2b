"""The real planner and executor fly gz-sim's quadrotor, over the topics of config/gz_bridge.yaml."""

import math
import re
import subprocess
import sys

from gazebo_site import fly_two_sorties, world
from stack import ROOT

GZ_SIM = ROOT / "scripts/lib/gz-sim"


def test_two_sorties_are_flown_in_wind(stack, tmp_path):
    path = world(tmp_path, "gz-sim", "wind: {speed_mps: 6, from_deg: 0}\n")
    stack.processes.append(subprocess.Popen([GZ_SIM, "gz", "sim", "-s", path]))
    stack.start(sys.executable, ROOT / "scripts/lib/gz_bridge.py", config_file=ROOT / "config/gz_bridge.yaml")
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
    pose = subprocess.check_output([GZ_SIM, "gz", "model", "-m", "uav", "-p"], text=True, timeout=60)
    position = re.search(r"\[(-?[\d.]+) (-?[\d.]+) (-?[\d.]+)\]", pose).groups()
    assert math.dist(map(float, position), (5, -3, 0.05)) < 1
