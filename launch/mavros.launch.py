"""Starts the planner and the executor, and MAVROS if fcu_url is given. Nothing flies until fly_mission is called."""

from ament_index_python.packages import get_package_share_path
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node

PACKAGE = "sortie_planner"
SHARE = get_package_share_path(PACKAGE)
TOPICS = {
    "pose_topic": "local_position/pose",
    "twist_topic": "local_position/velocity_local",
    "battery_topic": "battery",
    "cmd_vel_topic": "setpoint_velocity/cmd_vel",
}


def stack(context: LaunchContext) -> list[Action]:
    settings = context.launch_configurations
    # Relative, so that they follow the namespace as MAVROS does.
    topics = {name: f"mavros/{topic}" for name, topic in TOPICS.items()}
    own = {"mavros_namespace": "mavros", "use_sim_time": settings["use_sim_time"].lower() == "true", **topics}
    executor = Node(
        package=PACKAGE,
        executable="executor",
        namespace=settings["namespace"],
        parameters=[SHARE / "config/executor_mavros.yaml", own],
        output="screen",
    )
    if not settings["fcu_url"]:
        return [executor]
    mavros = Node(
        package="mavros",
        executable="mavros_node",
        namespace=f"{settings['namespace']}/mavros",
        parameters=[{"fcu_url": settings["fcu_url"]}],
        output="screen",
    )
    return [executor, mavros]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "fcu_url", default_value="", description="The autopilot's link; empty = MAVROS runs already"
            ),
            IncludeLaunchDescription(PythonLaunchDescriptionSource(str(SHARE / "launch/planner.launch.py"))),
            OpaqueFunction(function=stack),
        ]
    )
