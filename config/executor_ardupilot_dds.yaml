# The executor beside ArduPilot's DDS topics, in Guided mode.
# Checked against the source of ArduPilot 4.6, and never run. docs/flying.md says what the pilot must do.
/**:
  ros__parameters:
    pose_topic: /ap/pose/filtered
    twist_topic: /ap/twist/filtered
    twist_frame: world
    # ArduPilot labels its pose base_link, though it is east, north and up from home.
    odom_frame: map
    battery_topic: /ap/battery
    battery_scale: fraction
    # ArduPilot goes by the command's frame_id, which is then map.
    cmd_vel_topic: /ap/cmd_vel
    cmd_vel_frame: world
    cmd_vel_stamped: true
