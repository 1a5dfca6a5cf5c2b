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
camera_hfov_deg: 70  # estimated: a usual wide camera
camera_vfov_deg: 43  # estimated
gimbal_down_deg: 90  # estimated
gimbal_up_deg: 30  # estimated
