cmake_minimum_required(VERSION 3.16)
project(sortie_planner)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(action_msgs REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(std_msgs REQUIRED)
set(CARGO_FEATURES ros)
set(OPTIONAL_INTERFACES "")
find_package(tf2_msgs QUIET)
if(tf2_msgs_FOUND)
  string(APPEND CARGO_FEATURES ",tf")
endif()
find_package(mavros_msgs QUIET)
if(mavros_msgs_FOUND)
  string(APPEND CARGO_FEATURES ",mavros")
  set(OPTIONAL_INTERFACES "mavros_msgs;geographic_msgs;")
endif()

find_program(CARGO cargo HINTS "$ENV{HOME}/.cargo/bin")
if(NOT CARGO)
  message(FATAL_ERROR "cargo was not found. Install Rust from https://rustup.rs and build again.")
endif()

file(GLOB interfaces RELATIVE "${PROJECT_SOURCE_DIR}" CONFIGURE_DEPENDS msg/*.msg srv/*.srv action/*.action)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES action_msgs geometry_msgs std_msgs)

install(DIRECTORY config launch DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)
ament_export_dependencies(rosidl_default_runtime)
ament_package()

include(cmake/rust_programs.cmake)
install_rust_programs(
  INTERFACES ${interfaces}
  PROGRAMS sortie planner publish_scenario executor dispatcher sim_uav gazebo_classic_adapter mavlink_bridge)
install_built_program(sortie bin)
