"""What the executor's flight of the ridge must show, by the simulator's own poses."""

import math

import ridge
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import PointStamped
from nav_msgs.msg import Odometry
from sortie_planner.msg import FlightEvent
from std_msgs.msg import Empty


def seconds(message):
    return message.header.stamp.sec + message.header.stamp.nanosec / 1e9


def pose(message):
    p, q = message.pose.pose.position, message.pose.pose.orientation
    yaw_rad = math.atan2(2 * (q.w * q.z + q.x * q.y), 1 - 2 * (q.y**2 + q.z**2))
    return (p.x, p.y, p.z), 90 - math.degrees(yaw_rad)


def fly_and_check(stack, flight, site, simulator=None, **executor):
    stack.start("publish_scenario", site)
    odometry = stack.listen(Odometry, "odom", 10_000)
    subjects, photos = stack.listen(PointStamped, "look_at", 10_000), stack.listen(Empty, "photo", 10)
    call = flight.start((), simulator, **executor).fly().finish(400)
    assert call.status == GoalStatus.STATUS_SUCCEEDED, call.result.error_msg
    flight.until(FlightEvent.FINISHED)
    # These queues may be far behind the events.
    filmed_s = seconds(flight.seen(FlightEvent.FILMED)[-1])
    stack.until(lambda: seconds(odometry[-1]) > filmed_s and len(photos) >= 3, 200)
    stack.until(lambda: len({(m.point.x, m.point.y) for m in subjects}) >= 3, 200)
    assert sorted(call.result.filmed_target_ids) == sorted(ridge.MASTS) and len(photos) == 3
    assert {(round(m.point.x), round(m.point.y)) for m in subjects} == set(ridge.MASTS.values())
    assert ridge.least_height_m([pose(message)[0] for message in odometry]) >= ridge.CLEARANCE_M

    for shot, record_s in [("look", 6), ("orbit", 30)]:
        start_s, end_s = (
            [seconds(event) for event in flight.seen(kind) if event.target_id == shot][-1]
            for kind in (FlightEvent.RECORDING, FlightEvent.FILMED)
        )
        poses = [pose(message) for message in odometry if start_s <= seconds(message) <= end_s]
        assert end_s - start_s >= record_s and ridge.share_aimed(poses, shot) >= 0.95
        assert all(abs(math.dist(at[:2], ridge.MASTS[shot]) - ridge.STANDOFF_M) < 2 for at, _ in poses)
    assert ridge.swept_deg([at for at, _ in poses], "orbit") > 340
