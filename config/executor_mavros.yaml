# The executor beside MAVROS, for PX4's Offboard mode or ArduCopter's Guided. docs/mavros.md says what the pilot must do.
/**:
  ros__parameters:
    mavros_namespace: /mavros
    pose_topic: /mavros/local_position/pose
    twist_topic: /mavros/local_position/velocity_local
    twist_frame: world
    battery_topic: /mavros/battery
    battery_scale: fraction
    cmd_vel_topic: /mavros/setpoint_velocity/cmd_vel
    cmd_vel_frame: world
    cmd_vel_stamped: true
    stream_before_takeoff: true
