"""A job over ROS: its action, and the executor and the bridge going from site to site."""

import json
import math

import pytest
from action_msgs.msg import GoalStatus
from bridged import Bridged
from flying import Flight, targets_are, yard
from jobs import NAMES, PADS, plan_job, send_job, three_sites
from scripted import ARDUPILOT, PX4, Scripted, only_asks
from sortie_planner.action import PlanJob, PlanMission
from sortie_planner.msg import BridgeStatus as Status
from sortie_planner.msg import Crew, MissionJob
from sortie_planner.msg import FlightEvent as Event
from sortie_planner.srv import CheckPlan
from stack import filmed, point, scattered, target
from std_srvs.srv import Trigger

Code = PlanJob.Result
ORIGIN = (47.4, 8.5)


def test_a_job_is_planned_with_feedback_and_each_part_is_an_ordinary_plan(planner):
    jobs = planner.listen(MissionJob, "mission_job")
    targets, resources = scattered(60)
    targets.max_distance_m = 200.0
    planner.publish(targets, resources)
    call = plan_job(planner, crew=Crew(propose_sites=True, setup_min=2.0), done_target_ids=["t0"])
    job = call.result.job
    assert call.status == GoalStatus.STATUS_SUCCEEDED, call.result.error_msg
    assert sorted(name for part in job.parts for name in filmed(part.plan)) == sorted(f"t{i}" for i in range(1, 60))
    planner.until(lambda: jobs and [f.total_time_s for f in call.feedback[-1:]] == [job.total_time_s])
    times_s = [feedback.total_time_s for feedback in call.feedback]
    assert len(times_s) > 1 and times_s == sorted(times_s, reverse=True) and jobs[-1].job_id == job.job_id
    assert job.flights[0].start_s == 120

    part = job.parts[1].plan
    planner.publish(part.targets)
    assert planner.call(CheckPlan, "check_plan", plan=part).valid
    assert planner.plan().status == GoalStatus.STATUS_SUCCEEDED
    planner.until(lambda: jobs[-1].job_id == "")


def test_a_job_s_faults_are_named_and_a_cancel_keeps_the_best(planner):
    targets, resources = three_sites()
    planner.publish(targets, resources)
    refused = planner.plan().result
    assert refused.error_code != PlanMission.Result.NONE and "plan_job" in refused.error_msg
    result = plan_job(planner, crew=Crew(setup_min=-1.0)).result
    assert result.error_code == Code.INVALID_GOAL and "setup_min" in result.error_msg
    avoiding = Crew(avoided=[point(*PADS[2])])
    result = plan_job(planner, crew=avoiding).result
    assert result.error_code == Code.UNREACHABLE_TARGET and '"t4"' in result.error_msg
    job = plan_job(planner, crew=avoiding, skip_unreachable=True).result.job
    assert [skipped.target_id for skipped in job.skipped] == ["t4", "t5"]

    call = send_job(planner, time_limit_s=600.0, iterations=0).under_way()
    call.cancel()
    assert (call.finish().status, call.result.error_code) == (GoalStatus.STATUS_CANCELED, Code.CANCELED)
    assert len(call.result.job.parts) == 3


def test_the_executor_takes_off_only_at_the_right_site_and_survives_a_kill(stack, tmp_path):
    flight = Flight(stack, tmp_path)
    flight.launch(three_sites(), {"site": 3}, auto_swap=False)
    job = plan_job(stack).result.job
    call = flight.fly()
    for site in (1, 2, 3):
        stack.until(lambda site=site: any(event.site == site for event in flight.seen(Event.MOVE_NEEDED)), 120)
        if site == 2:
            stack.until(lambda: any(f.phase == "waiting_for_site" and f.site == 2 for f in call.feedback))
            flight.executor.kill()
            flight.executor.wait()
            flight.start_executor(auto_swap=False)
            stack.until(lambda: "m from the pad" in stack.ask_until_answered(Trigger, "site_reached").message)
            assert not stack.call(Trigger, "battery_swapped").success
        assert len(flight.seen(Event.TAKEOFF)) == site - 1
        flight.set_simulator(site=site)
        stack.until(lambda: stack.call(Trigger, "site_reached").success)
    flight.until(Event.FINISHED)
    flight.assert_flown(NAMES)
    assert sorted(json.loads(flight.progress_path.read_text())["filmed"]) == NAMES
    filmed_at = {event.target_id: event.site for event in flight.seen(Event.FILMED)}
    assert filmed_at == {name: site for site, part in enumerate(job.parts, 1) for name in filmed(part.plan)}


def test_a_simulated_job_runs_from_one_goal(stack, tmp_path):
    flight = Flight(stack, tmp_path)
    flight.launch(three_sites(ORIGIN))
    call = flight.fly(job=plan_job(stack).result.job)
    flight.assert_flown(NAMES, call)
    assert call.result.sorties == len(flight.log()["landings"]) == 3


@pytest.mark.parametrize("kind", [PX4, ARDUPILOT], ids=["px4", "ardupilot"])
def test_the_bridge_gives_an_autopilot_a_mission_only_at_that_mission_s_pad(stack, tmp_path, kind):
    stack.start_planner()
    stack.publish(*three_sites(ORIGIN))
    job = plan_job(stack).result.job
    autopilot, counted = Scripted(kind, ORIGIN), []
    try:
        autopilot.position = (500.0, 500.0, 0.0)
        bridge = Bridged(stack, tmp_path, autopilot.address)
        for site, part in enumerate(job.parts, 1):
            status = bridge.until(Status.WAITING, words=f"at launch site {site} of 3")
            stack.until(lambda: not autopilot.lists[0])
            assert (status.site, status.site_id, status.filmed) == (site, part.site_id, 2 * site - 2)
            if site == 2:
                bridge.process.kill()
                bridge.process.wait()
                counted += bridge.told(Event.FILMED)
                bridge = Bridged(stack, tmp_path, autopilot.address)
                bridge.until(Status.SWAP_NEEDED)
                stack.ask_until_answered(Trigger, "battery_swapped")
                bridge.until(Status.WAITING, words="away")
                assert not autopilot.lists[0]
            autopilot.pad = PADS[int(part.site_id)]
            autopilot.position, autopilot.battery = (*autopilot.pad, 0.0), 1.0
            bridge.until(Status.READY)
            assert math.dist(autopilot.place_of(autopilot.lists[0][-1])[:2], autopilot.pad) < 0.5
            autopilot.fly()
        assert bridge.until(Status.FINISHED).filmed == 6
        stack.until(lambda: bridge.told(Event.FINISHED))
        assert sorted({event.target_id for event in [*counted, *bridge.told(Event.FILMED)]}) == NAMES
        assert all(map(only_asks, autopilot.heard))
    finally:
        autopilot.close()


def test_a_fleet_s_job_has_its_timetable_and_one_executor_refuses_it(stack, tmp_path):
    flight = Flight(stack, tmp_path)
    targets, resources = scattered(60)
    flight.launch((targets, resources))
    result = plan_job(stack, crew=Crew(aircraft=3, packs=2)).result
    assert result.error_code == Code.INVALID_GOAL and "each of the 3 aircraft" in result.error_msg
    job = plan_job(stack, crew=Crew(aircraft=2, packs=2, chargers=1, charge_min=45.0)).result.job
    assert [part.aircraft for part in job.parts] == [1, 2] and sum(len(filmed(part.plan)) for part in job.parts) == 60
    assert {flight.pack for flight in job.flights} == {1, 2} and job.charges and job.charger_saving_s > 0
    assert 0 < job.finish_lower_bound_s <= job.total_time_s
    assert "several aircraft" in flight.fly(job=job).finish().result.error_msg
    job = plan_job(stack, crew=Crew(packs=1)).result.job
    assert len(job.deferred) == 60 - len(filmed(job.parts[0].plan)) > 0


def test_the_executor_keeps_a_budget_of_one_sortie_on_a_weak_battery(stack, tmp_path):
    targets, resources = yard()
    targets.zones, targets.max_sorties, resources.storage_s = [], 1, 600.0
    targets.targets = [target(name, 40.0, 20.0 * i, 20) for i, name in enumerate(NAMES)]
    flight = Flight(stack, tmp_path)
    resources.endurance_m = 2200.0
    flight.launch((targets, resources), {"drain_factor": 1.6})
    plan = stack.plan().result.plan
    assert not plan.deferred
    result = flight.fly().finish(120).result
    assert result.sorties == 1 and result.filmed_target_ids
    assert result.deferred and sorted([*result.filmed_target_ids, *result.deferred]) == NAMES
    assert f"{targets_are(len(result.deferred))} deferred" in result.error_msg
