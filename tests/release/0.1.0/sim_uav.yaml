# The simulator's parameters, at their defaults. docs/simulation.md describes them.
/**:
  ros__parameters:
    speed_factor: 20.0
    drain_factor: 1.0
    battery_only: false
