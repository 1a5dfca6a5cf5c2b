# The ROS 2 wheels lack mavros_msgs, so scripts/with-ros builds the three interfaces that the executor needs.
cmake_minimum_required(VERSION 3.16)
project(mavros_msgs)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(std_msgs REQUIRED)
rosidl_generate_interfaces(${PROJECT_NAME} msg/ExtendedState.msg msg/State.msg srv/CommandLong.srv DEPENDENCIES std_msgs)
ament_export_dependencies(rosidl_default_runtime)
ament_package()
