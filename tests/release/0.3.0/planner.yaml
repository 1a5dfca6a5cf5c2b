# The planner's parameters, at their defaults. docs/ros.md describes them.
/**:
  ros__parameters:
    algorithm: gts
    objective: distance
    time_limit_s: 0.0
    prove_s: 0.0
    iterations: 0
    seed: 0
    threads: 0
    cte: 0.5
    tenure_factor: 0.5
    storage_weight: 0.5
    frame_id: map
    input_wait_s: 2.0
    feedback_period_s: 0.004
    result_timeout_s: 60.0
    managed: false
    terrain_dir: ""
