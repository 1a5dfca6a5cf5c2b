# The executor beside Aerostack2, in the drone's namespace. Checked against its source, and never run.
# docs/flying.md says what it leaves to you.
/**:
  ros__parameters:
    pose_topic: self_localization/pose
    twist_topic: self_localization/twist
    twist_frame: body
    battery_topic: sensor_measurements/battery
    cmd_vel_topic: motion_reference/twist
    cmd_vel_frame: world
    cmd_vel_stamped: true
    # Aerostack2 publishes NAMESPACE/base_link itself.
    publish_tf: false
