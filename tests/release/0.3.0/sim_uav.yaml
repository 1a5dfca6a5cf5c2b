# The simulator's parameters, at their defaults. docs/simulation.md describes them.
/**:
  ros__parameters:
    speed_factor: 20.0
    drain_factor: 1.0
    battery_only: false
    ground_reads_m: 0.0
    height_drift_m: 0.0
    gauge_sag: 0.0
    fresh_shortfall: 0.0
    gauge_stale_s: 0.0
    frame_error_deg: 0.0
    site: 0
    armed: true
    pilot: false
    pilot_east_mps: 0.0
    pilot_north_mps: 0.0
    pilot_up_mps: 0.0
    base_frame: base_link
    terrain_dir: ""
