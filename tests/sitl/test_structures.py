"""A line of towers and a wind turbine, flown by real autopilots. The oracle's geometry judges the track."""

import math

import numpy as np
import pytest
from oracle.files import parameter_file, read_parameters
from oracle.judge import Judge
from oracle.world import Plane
from sitl import AUTOPILOTS

DEPOT = {"lat": 47.4, "lon": 8.5}
SITES = {
    "line": [
        ((-170, 120), {"shot": "hover", "height_m": 30, "line": "L"}),
        ((0, 110), {"shot": "orbit", "height_m": 38, "line": "L", "altitude_m": 30}),
        ((160, 130), {"shot": "photo", "height_m": 34, "line": "L", "levels": 2}),
        ((80, 260), {"shot": "look", "height_m": 12}),
    ],
    "turbine": [
        ((0, 260), {"shot": "orbit", "hub_height_m": 70, "rotor_diameter_m": 80}),
        ((0, 520), {"shot": "hover"}),
    ],
}
# Half the default camera's vertical field of view.
HALF_VIEW_DEG = 21.5


def off_axis_deg(world, target, at):
    """How far its foot or its top is from its middle, as seen from a place."""
    height_m = target.get("height_m") or target["hub_height_m"] + target["rotor_diameter_m"] / 2
    away_m = math.dist(at[:2], world.plane.point(target))
    foot, middle, top = (math.degrees(math.atan2(share * height_m - at[2], away_m)) for share in (0, 0.5, 1))
    return max(top - middle, middle - foot)


@pytest.mark.parametrize("site", SITES)
@pytest.mark.parametrize("kind", AUTOPILOTS)
def test_it_touches_no_wire_or_rotor_and_sees_the_whole_structure(kind, site, tmp_path):
    place = Plane(DEPOT).place
    targets = [{"id": f"T{n}", **place(at), "record_s": 20, **more} for n, (at, more) in enumerate(SITES[site])]
    uav = {"flight_time_min": 40, "cruise_speed_mps": 8, "autopilot": kind.NAME}
    judge = Judge({"depot": DEPOT, "altitude_m": 30, "uav": uav, "targets": targets}, tmp_path)
    [sortie], [planned] = judge.sorties, judge.plan["sorties"]
    parameters = read_parameters(parameter_file(tmp_path / "out" / sortie.name, kind.NAME))
    parameters = {name: int(value) if value.is_integer() else value for name, value in parameters.items()}
    with kind(tmp_path / "sitl", tuple(DEPOT.values()), parameters=parameters) as autopilot:
        autopilot.put_in_battery(60 * uav["flight_time_min"])
        flight = autopilot.fly(tmp_path / "out/sortie-01.plan")

    rooms_m = judge.world.rooms_m(np.array([sample.position for sample in flight.track]))
    least_m = min(room_m for (of, _), room_m in rooms_m.items() if of == "structure")
    starts = [waypoint["target_id"] for waypoint in planned["waypoints"] if waypoint["kind"] == "record"]
    by_id, widest_deg = {target["id"]: target for target in targets}, 0
    for name, video in zip(starts, flight.videos, strict=True):
        if by_id[name]["shot"] != "hover":
            seen = (off_axis_deg(judge.world, by_id[name], sample.position) for sample in flight.during(*video))
            widest_deg = max(widest_deg, *seen)
    error = flight.duration_s / planned["duration_s"] - 1
    print(f"\n{kind.NAME} {site}: {least_m:.1f} m of room; {widest_deg:.1f} degrees off the axis; {error:+.1%} flown")
    assert len(flight.photos) == (8 if site == "line" else 0) and judge.plan["skipped"] == []
    assert least_m > judge.world.margin_m - 1 and widest_deg < HALF_VIEW_DEG and abs(error) <= 0.05
