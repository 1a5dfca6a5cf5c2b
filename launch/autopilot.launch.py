"""Starts the planner and the MAVLink bridge. Nothing is uploaded until plan_mission is called."""

from ament_index_python.packages import get_package_share_path
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

PACKAGE = "sortie_planner"
SHARE = get_package_share_path(PACKAGE)


def generate_launch_description() -> LaunchDescription:
    chosen = {name: LaunchConfiguration(name) for name in ("link", "send_home")}
    return LaunchDescription(
        [
            DeclareLaunchArgument("link", default_value="udpin:127.0.0.1:14540", description="The autopilot's link"),
            DeclareLaunchArgument(
                "send_home", default_value="false", description="Lead the aircraft home when its battery runs short"
            ),
            IncludeLaunchDescription(PythonLaunchDescriptionSource(str(SHARE / "launch/planner.launch.py"))),
            Node(
                package=PACKAGE,
                executable="mavlink_bridge",
                namespace=LaunchConfiguration("namespace"),
                parameters=[SHARE / "config/mavlink_bridge.yaml", chosen],
                output="screen",
            ),
        ]
    )
