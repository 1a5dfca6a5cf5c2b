"""Starts the planner, the dispatcher, and the nodes of each aircraft. Nothing flies until fly_job is called."""

import shlex
import subprocess
import tempfile
from pathlib import Path

import yaml
from ament_index_python.packages import get_package_prefix, get_package_share_path
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, ExecuteProcess, IncludeLaunchDescription, OpaqueFunction
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node

PACKAGE = "sortie_planner"
SHARE = get_package_share_path(PACKAGE)
SIMULATORS = ("sim_uav", "gz-sim")
MAVROS_TOPICS = {
    "mavros_namespace": "mavros",
    "pose_topic": "mavros/local_position/pose",
    "twist_topic": "mavros/local_position/velocity_local",
    "battery_topic": "mavros/battery",
    "cmd_vel_topic": "mavros/setpoint_velocity/cmd_vel",
}
# PX4 gives its instances these ports, one after another.
FIRST_PORT = 14540


def aircraft_nodes(settings: dict[str, str], name: str, link: str, folder: Path) -> list[Node]:
    vehicle, root = settings["vehicle"], "/" + settings["namespace"].strip("/")
    is_simulated = vehicle in SIMULATORS
    remappings = [(topic, f"{root.rstrip('/')}/{topic}") for topic in ("targets", "uav_resources")]
    if vehicle == "sim_uav":
        # Each sim_uav keeps its own time.
        remappings.append(("/clock", "clock"))

    def node(executable: str, *parameters: object) -> Node:
        return Node(
            package=PACKAGE,
            executable=executable,
            namespace=f"{root.rstrip('/')}/{name}",
            parameters=[*parameters, {"base_frame": f"{name}/base_link", "use_sim_time": is_simulated}],
            remappings=remappings,
            respawn=executable != "sim_uav",
            respawn_delay=1.0,
            output="screen",
        )

    member = {"in_fleet": True}
    if vehicle == "bridge":
        return [node("mavlink_bridge", member, {"link": link})]
    if vehicle == "mavros":
        return [node("executor", SHARE / "config/executor_mavros.yaml", member, MAVROS_TOPICS)]
    if vehicle == "executor":
        return [node("executor", member)]
    simulation = {"battery_only": vehicle == "gz-sim", "speed_factor": float(settings["speed_factor"])}
    executor = node("executor", member, {"auto_swap": True, "progress_file": str(folder / f"{name}.json")})
    return [executor, node("sim_uav", simulation)]


def gazebo(settings: dict[str, str], names: list[str], folder: Path) -> list[Action]:
    sortie, world = Path(get_package_prefix(PACKAGE), "lib", PACKAGE, "sortie"), folder / "world.sdf"
    flags = shlex.split(settings["scenario_flags"])
    world.write_bytes(subprocess.check_output([sortie, "world", settings["scenario"], *flags]))
    routes = []
    for route in yaml.safe_load((SHARE / "config/gz_bridge.yaml").read_text()):
        if route["ros_topic_name"] == "/clock":
            routes.append(route)
            continue
        for name in names:
            gz_topic = route["gz_topic_name"].replace("/uav/", f"/{name}/")
            routes.append({**route, "ros_topic_name": f"{name}/{route['ros_topic_name']}", "gz_topic_name": gz_topic})
    (folder / "gz_bridge.yaml").write_text(yaml.safe_dump(routes))
    server_only = ["-s"] if settings["gui"] == "false" else []
    bridge = Node(
        package="ros_gz_bridge",
        executable="parameter_bridge",
        namespace=settings["namespace"],
        parameters=[{"config_file": str(folder / "gz_bridge.yaml")}],
        output="screen",
    )
    return [ExecuteProcess(cmd=["gz", "sim", "-r", *server_only, str(world)], output="screen"), bridge]


def stack(context: LaunchContext) -> list[Action]:
    settings = context.launch_configurations
    names = [f"uav{number}" for number in range(1, int(settings["aircraft"]) + 1)]
    links = settings["links"].split() or [f"udpin:127.0.0.1:{FIRST_PORT + index}" for index in range(len(names))]
    if len(links) != len(names):
        raise ValueError(f"links names {len(links)} links, and there are {len(names)} aircraft")
    # A simulated fleet starts afresh, so its progress must not meet an earlier run's, or a real one's.
    folder = Path(tempfile.mkdtemp(prefix="sortie-fleet-"))
    progress_file = str(folder / "dispatcher.json") if settings["vehicle"] in SIMULATORS else ""
    actions: list[Action] = [
        Node(
            package=PACKAGE,
            executable="dispatcher",
            namespace=settings["namespace"],
            parameters=[{"aircraft": ",".join(names), "progress_file": progress_file}],
            respawn=True,
            respawn_delay=1.0,
            output="screen",
        )
    ]
    for name, link in zip(names, links, strict=True):
        actions += aircraft_nodes(settings, name, link, folder)
    if settings["vehicle"] == "gz-sim":
        actions += gazebo(settings, names, folder)
    return actions


def generate_launch_description() -> LaunchDescription:
    vehicles = [*SIMULATORS, "executor", "mavros", "bridge"]
    example = str(SHARE / "config/examples/fleet.yaml")
    return LaunchDescription(
        [
            DeclareLaunchArgument("aircraft", default_value="3", description="How many; they are uav1, uav2 and so on"),
            DeclareLaunchArgument("vehicle", default_value="sim_uav", choices=vehicles, description="What flies"),
            DeclareLaunchArgument("scenario", default_value=example, description="A file of targets to publish"),
            DeclareLaunchArgument("links", default_value="", description="Each bridge's link, with spaces between"),
            DeclareLaunchArgument("speed_factor", default_value="20", description="For sim_uav"),
            DeclareLaunchArgument("gui", default_value="true", choices=["true", "false"], description="Show Gazebo"),
            IncludeLaunchDescription(PythonLaunchDescriptionSource(str(SHARE / "launch/planner.launch.py"))),
            OpaqueFunction(function=stack),
        ]
    )
