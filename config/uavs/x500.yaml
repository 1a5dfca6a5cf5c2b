# PX4's x500 quadrotor. The cruise speed is PX4's default.
format_version: 1
name: PX4 x500
cruise_speed_mps: 5
flight_time_min: 15  # estimated: 2 kg on a 4S pack of 5 Ah
hover_factor: 1.1  # estimated
max_airspeed_mps: 15  # estimated
max_wind_mps: 8  # estimated
card_gb: 32  # estimated: it has no camera of its own
video_mbps: 50  # estimated
reserve: 0.25
