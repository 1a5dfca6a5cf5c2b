# The bridge's parameters, at their defaults. docs/autopilot.md describes them.
/**:
  ros__parameters:
    link: udpin:127.0.0.1:14540
    system_id: 0
    upload_fence: true
    first_sortie: 1
    progress_file: ""
    send_home: false
    critical_fraction: 0.07
    base_frame: base_link
    in_fleet: false
    replan_time_s: 0.1
    terrain_dir: ""
