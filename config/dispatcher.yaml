# The dispatcher's parameters, at their defaults. docs/flying-a-fleet.md describes them.
/**:
  ros__parameters:
    aircraft: uav1,uav2,uav3
    dropout_s: 300.0
    replan_time_s: 1.0
    input_wait_s: 10.0
    progress_file: ""
    terrain_dir: ""
