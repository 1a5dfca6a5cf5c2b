# Figures not marked as estimated are those that E. Terriza Díaz's thesis gives for the M200.
format_version: 1
name: DJI M200, TB50, fully loaded
flight_time_min: 13
max_airspeed_mps: 23
video_mbps: 50  # 375 MB a minute of 4K
card_gb: 64  # estimated: a usual card
cruise_speed_mps: 10  # estimated: a speed at which that flight time should hold; P mode allows 17
hover_factor: 1.1  # estimated
max_wind_mps: 12  # estimated
reserve: 0.25
dji_model: m200
camera_hfov_deg: 70  # estimated: a usual wide camera
camera_vfov_deg: 43  # estimated
gimbal_down_deg: 90  # estimated
gimbal_up_deg: 30  # estimated
