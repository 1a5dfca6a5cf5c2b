# The executor's parameters, at their defaults. docs/flying.md describes them.
/**:
  ros__parameters:
    progress_file: ""
    critical_fraction: 0.07
    battery_scale: auto
    odometry_timeout_s: 1.0
    battery_timeout_s: 5.0
    max_delay_s: 1.25
    auto_swap: false
    swap_s: 3.0
    in_fleet: false
    replan_time_s: 0.1
    input_wait_s: 10.0
    battery_topic: battery
    battery_location: ""
    odom_topic: odom
    pose_topic: ""
    twist_topic: twist
    twist_frame: world
    odom_frame: ""
    cmd_vel_topic: cmd_vel
    cmd_vel_frame: body
    cmd_vel_stamped: false
    stream_before_takeoff: false
    mavros_namespace: ""
    base_frame: base_link
    publish_tf: true
    terrain_dir: ""
