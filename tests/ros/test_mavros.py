"""The executor with the parameter file for MAVROS, against the habits of each autopilot."""

import pytest
from action_msgs.msg import GoalStatus
from flying import Flight, yard
from sortie_planner.action import FlyMission
from sortie_planner.msg import FlightEvent as Event
from stack import ROOT, Stack, target

pytest.importorskip("mavros_msgs", reason="mavros_msgs is not installed, so the adapter is not built")
from mavros import ARM_DISARM, ON_GROUND, TAKE_OFF, TOPICS, Mavros

ORIGIN = (47.4, 8.5)
PLACES = {"east": (20.0, 0.0, 6.0), "north": (0.0, 20.0, 6.0)}


@pytest.fixture
def flight(ros, tmp_path):
    """Two sorties of one target."""
    stack = Stack(own_clock=True)
    targets, resources = yard()
    targets.targets = [target(name, x, y, 4) for name, (x, y, _) in PLACES.items()]
    targets.zones, targets.altitude_m, resources.storage_s = [], 6.0, 5.0
    targets.origin_latitude, targets.origin_longitude = ORIGIN
    stack.start_planner()
    stack.publish(targets, resources)
    stack.plan()
    flight = Flight(stack, tmp_path)
    flight.start_executor(ros=["--params-file", ROOT / "config/executor_mavros.yaml"], **TOPICS)
    yield flight
    stack.close()


def told(flight, words):
    return sum(words in event.message for event in flight.events)


@pytest.mark.parametrize("mode", ["OFFBOARD", "GUIDED"])
def test_two_sorties_are_flown_once_the_pilot_arms_wherever_the_autopilot_s_origin_is(flight, mode):
    autopilot, call = Mavros(flight.stack, mode, ORIGIN, switched_on_at=(-150.0, 80.0)), flight.fly()
    for sortie in (1, 2):
        autopilot.until(lambda sortie=sortie: told(flight, "not armed") == sortie)
        assert len(flight.seen(Event.TAKEOFF)) == sortie - 1
        autopilot.armed = True
        autopilot.until(lambda sortie=sortie: len(flight.seen(Event.LANDED)) == sortie)
        assert autopilot.landed == ON_GROUND and not autopilot.armed
    assert call.finish().status == GoalStatus.STATUS_SUCCEEDED
    assert all(autopilot.hovered_s(place) >= 4 for place in PLACES.values())
    disarms = [(value, landed) for command, value, landed in autopilot.commands if command == ARM_DISARM]
    assert set(disarms) == {(0.0, ON_GROUND)}
    assert any(command == TAKE_OFF for command, _, _ in autopilot.commands) == (mode == "GUIDED")


def test_an_aircraft_at_its_own_origin_and_not_at_the_depot_is_refused(flight):
    autopilot = Mavros(flight.stack, "OFFBOARD", ORIGIN, switched_on_at=(50.0, 0.0), stands_at=(50.0, 0.0))
    autopilot.armed, call = True, flight.fly()
    autopilot.until(call.future.done)
    result = call.finish().result
    assert result.error_code == FlyMission.Result.NOT_AT_DEPOT and "50.0 m from the depot" in result.error_msg


def test_a_delay_that_is_too_great_is_named_and_hovered_out(flight):
    autopilot = Mavros(flight.stack, "OFFBOARD", ORIGIN)
    autopilot.armed, autopilot.delay_s = True, 0.8
    flight.fly()
    autopilot.until(lambda: max(autopilot.position[:2]) > 3)
    autopilot.delay_s = 2.0
    autopilot.until(lambda: told(flight, "the link's delay is"))
    autopilot.run_for(10)
    assert max(map(abs, autopilot.velocity)) < 0.3 and not flight.seen(Event.FILMED)
    autopilot.delay_s = 0.8
    autopilot.until(lambda: flight.seen(Event.LANDED))
    assert len(flight.seen(Event.FILMED)) == 1 and max(map(abs, autopilot.position)) < 0.5
