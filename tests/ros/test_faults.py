"""The nodes under load and under faults. SORTIE_SOAK=1 runs the long form."""

import json
import os
import re
import signal
import statistics
import subprocess
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path

import pytest
from action_msgs.msg import GoalStatus, GoalStatusArray
from flying import Flight, yard
from rcl_interfaces.srv import GetParameters, ListParameters
from rclpy.context import Context
from sortie_planner.action import FlyMission, PlanMission
from sortie_planner.msg import FlightEvent, MissionPlan, Ring, TargetSet, Zone
from stack import EXAMPLE, ROOT, Stack, filmed, point, scattered, target, thesis, uav
from std_msgs.msg import Empty

Code = PlanMission.Result
SCALE = 10 if os.environ.get("SORTIE_SOAK") else 1
ENDINGS = {
    (GoalStatus.STATUS_SUCCEEDED, Code.NONE): "succeeded",
    (GoalStatus.STATUS_CANCELED, Code.CANCELED): "canceled",
    (GoalStatus.STATUS_ABORTED, Code.PREEMPTED): "preempted",
}


def memory_mb(process, field="VmRSS"):
    return int(re.search(rf"{field}:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) / 1024


def start_client(stack, seed, goals, time_limit_s):
    command = [sys.executable, ROOT / "tests/support/storm.py", stack.namespace, *map(str, (seed, goals, time_limit_s))]
    stack.processes.append(subprocess.Popen(command, stdout=subprocess.PIPE, text=True, pipesize=1 << 20))
    return stack.processes[-1]


def listen_to_statuses(stack):
    return stack.listen(GoalStatusArray, "plan_mission/_action/status")


def test_memory_is_flat_over_many_goals(stack):
    node = stack.start_planner(feedback_period_s=0.001)
    # Large enough that keeping anything of each goal would show.
    stack.publish(*scattered(500))
    sizes_mb = []
    for _ in range(max(200, 100 * SCALE)):
        assert stack.plan(iterations=50).status == GoalStatus.STATUS_SUCCEEDED
        sizes_mb.append(memory_mb(node))
    print(f"\nMB after each 100 goals: {[round(size, 1) for size in sizes_mb[99::100]]}")
    assert min(sizes_mb[-30:]) - max(sizes_mb[70:100]) < 4


def test_each_goal_of_a_storm_ends_exactly_once(planner):
    planner.publish(*thesis())
    statuses = listen_to_statuses(planner)
    clients = [start_client(planner, seed, 24 * SCALE, 0.01) for seed in range(4)]
    planner.until(lambda: all(client.poll() is not None for client in clients), 600)
    results = [json.loads(line) for client in clients for line in client.stdout]
    assert len({goal for goal, _, _ in results}) == len(results) == 4 * 24 * SCALE
    print(f"\n{Counter(ENDINGS[status, code] for _, status, code in results)}")

    shown = defaultdict(set)
    for entry in (entry for array in statuses for entry in array.status_list):
        if entry.status >= GoalStatus.STATUS_SUCCEEDED:
            shown[bytes(entry.goal_info.goal_id.uuid).hex()].add(entry.status)
    assert shown and all(shown[goal] <= {status} for goal, status, _ in results)
    assert planner.plan().status == GoalStatus.STATUS_SUCCEEDED


def test_a_killed_client_s_goal_still_ends_and_is_published(planner):
    planner.publish(*thesis())
    statuses, plans = listen_to_statuses(planner), planner.listen(MissionPlan, "mission_plan")
    client = start_client(planner, 0, 2, 3.0)
    planner.until(lambda: statuses and len(statuses[-1].status_list) == 2)
    client.kill()
    planner.until(lambda: plans and statuses[-1].status_list[1].status == GoalStatus.STATUS_SUCCEEDED)
    assert planner.plan().status == GoalStatus.STATUS_SUCCEEDED


@pytest.fixture
def lone_stack(ros):
    """With a DDS participant of its own, so that its flood of topics burdens no later test."""
    context = Context()
    context.init(initialize_logging=False)
    stack = Stack(context=context)
    yield stack
    stack.close()
    context.shutdown()


def test_a_client_that_is_discovered_late_still_gets_its_answer(lone_stack):
    stack, node = lone_stack, lone_stack.start_planner()
    stack.call(ListParameters, "planner/list_parameters")
    # More announcements than the paused node can queue: it hears the request long before it finds the reply topic.
    node.send_signal(signal.SIGSTOP)
    try:
        for number in range(1200):
            stack.listen(Empty, f"noise{number}", 1)
        client = stack.service(GetParameters, "planner/get_parameters")
        answer = client.call_async(GetParameters.Request(names=["algorithm"]))
    finally:
        node.send_signal(signal.SIGCONT)
    assert stack.wait(answer).values[0].string_value == "gts"


def test_a_restarted_planner_finds_its_inputs_and_disowns_the_old_goal(planner):
    planner.publish(*thesis())
    lost = planner.send(time_limit_s=600.0).under_way()
    planner.planner.kill()
    planner.planner.wait()
    later = Stack(planner.namespace)
    try:
        later.start_planner()
        answer = later.ask_until_answered(
            PlanMission.Impl.GetResultService, "plan_mission/_action/get_result", goal_id=lost.handle.goal_id
        )
        assert answer.status == GoalStatus.STATUS_UNKNOWN
        assert len(filmed(later.plan().result.plan)) == 50
    finally:
        later.close()


def test_inputs_that_keep_changing_never_mix_in_a_plan(planner):
    planner.publish(*scattered(30))
    sets = [scattered(30 + seed, seed)[0] for seed in range(8)]
    publisher, turns = planner.publishers["targets"], iter(range(10**9))
    planner.node.create_timer(0.01, lambda: publisher.publish(sets[next(turns) % len(sets)]))
    for _ in range(3 * SCALE):
        plan = planner.send(time_limit_s=0.2).finish().result.plan
        places = {t.id: (t.position.x, t.position.y) for t in plan.targets.targets}
        flown = {w.target_id: (w.position.x, w.position.y) for s in plan.sorties for w in s.waypoints if w.target_id}
        assert len(places) >= 30 and flown == places


def test_ten_thousand_targets_cross_dds(stack):
    node = stack.start_planner()
    stack.publish(*scattered(10_000))
    stack.action(PlanMission, "plan_mission")
    began = time.monotonic()
    call = stack.send(time_limit_s=1.0).finish()
    print(
        f"\nA goal of 1 s took {time.monotonic() - began:.2f} s; the node's peak was {memory_mb(node, 'VmHWM'):.0f} MB"
    )
    assert len(set(filmed(call.result.plan))) == 10_000
    plans = stack.listen(MissionPlan, "mission_plan")
    assert stack.until(lambda: plans)[0].plan_id == call.result.plan.plan_id


@pytest.mark.parametrize("targets", [50, 1000])
def test_cancels_end_with_a_whole_plan(planner, targets):
    planner.publish(*scattered(targets))
    delays_ms = []
    for _ in range(2 * SCALE):
        call = planner.send(time_limit_s=600.0).under_way()
        began = time.monotonic()
        call.cancel()
        assert call.finish().status == GoalStatus.STATUS_CANCELED
        delays_ms.append(1000 * (time.monotonic() - began))
        assert len(filmed(call.result.plan)) == targets
    print(f"\nCancel to result: median {statistics.median(delays_ms):.0f} ms, worst {max(delays_ms):.0f} ms")


def test_input_past_a_limit_is_refused_by_name(stack):
    node = stack.start_planner()
    one, circle = target("a", 1, 1, 1), Zone(center=point(900, 0), radius_m=1.0)
    for fields, words in [
        ({"targets": [one] * 200_001}, "limit of 200000"),
        ({"targets": [one], "zones": [circle] * 1001}, "limit of 1000"),
        ({"targets": [one], "zones": [Zone(rings=[Ring(points=[point(1, 2)] * 20_001)])]}, "limit of 20000"),
        ({"targets": [target("a" * 10**6, 1, 1, 1)]}, "1 to 256 bytes"),
    ]:
        stack.publish(TargetSet(**fields), uav())

        def refusal(words=words):
            began, result = time.monotonic(), stack.plan().result
            return words in result.error_msg and (result, time.monotonic() - began)

        result, took_s = stack.until(refusal)
        print(f"\n{words}: {took_s:.2f} s, peak {memory_mb(node, 'VmHWM'):.0f} MB")
        assert result.error_code == Code.INVALID_TARGETS and len(result.error_msg) < 1000
    assert memory_mb(node, "VmHWM") < 1000


def test_two_namespaced_stacks_fly_side_by_side(ros, tmp_path):
    stacks, flights = [Stack(own_clock=True), Stack(own_clock=True)], []
    try:
        for stack, name in zip(stacks, "ab", strict=True):
            targets, resources = yard()
            targets.targets = [
                target(f"{name}{i}", t.position.x, t.position.y, 6) for i, t in enumerate(targets.targets[:3])
            ]
            (tmp_path / name).mkdir()
            flights.append(Flight(stack, tmp_path / name).start((targets, resources)))
        calls = [flight.fly() for flight in flights]
        for flight, call, name in zip(flights, calls, "ab", strict=True):
            flight.assert_flown([f"{name}{i}" for i in range(3)], call)
    finally:
        for stack in stacks:
            stack.close()


class Disk:
    def __init__(self, folder):
        self.folder = folder

    def fill(self):
        with pytest.raises(OSError, match="No space"):
            (self.folder / "filler").write_bytes(bytes(1 << 20))

    def make_read_only(self):
        subprocess.run(["mount", "-o", "remount,ro", self.folder], check=True)


@pytest.fixture
def disk(tmp_path):
    """A real file system of 256 kB, mounted in the tests' own namespace."""
    folder = tmp_path / "disk"
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=256k", "tmpfs", folder]
    if "m" not in os.environ.get("SORTIE_ISOLATED", "") or subprocess.run(mount).returncode:
        pytest.skip("needs a mount namespace")
    yield Disk(folder)
    subprocess.run(["umount", "--lazy", folder], check=True)


FAULTS = pytest.mark.parametrize(("fault", "cause"), [(Disk.fill, "No space"), (Disk.make_read_only, "Read-only")])


@FAULTS
def test_a_failed_write_leaves_the_earlier_plan_whole(disk, fault, cause):
    job = disk.folder / "job"
    command = ["sortie", "plan", EXAMPLE, "--iterations", "100", "--out", job]
    subprocess.run(command, check=True, capture_output=True)
    before = {path: path.read_bytes() for path in job.iterdir()}
    fault(disk)
    failed = subprocess.run([*command, "--storage-s", "100"], capture_output=True, text=True)
    assert failed.returncode == 2 and cause in failed.stderr and str(job) in failed.stderr
    assert {path: path.read_bytes() for path in job.iterdir()} == before


@FAULTS
def test_an_executor_that_cannot_store_goes_home_and_stays(stack, tmp_path, disk, fault, cause):
    flight, progress = Flight(stack, tmp_path), disk.folder / "progress.json"
    call = flight.start(yard(), {"speed_factor": 30.0}, progress_file=progress).fly()
    flight.until(FlightEvent.TAKEOFF)
    fault(disk)
    for result in (call.finish().result, flight.fly().finish().result):
        assert result.error_code == FlyMission.Result.PROGRESS_FAILED and cause in result.error_msg
    assert all(landing["from_depot_m"] < 1 for landing in flight.log()["landings"])
    assert len(flight.log()["landings"]) == len(flight.seen(FlightEvent.TAKEOFF))
    assert json.loads(progress.read_text())["sortie"] >= 1
