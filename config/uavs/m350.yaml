# Figures not marked as estimated are from DJI's specification sheet, as third parties have transcribed it.
# Its flight time is for a new battery at the most economical speed. No DJI aircraft has flown these figures.
format_version: 1
name: DJI M350 RTK with H20T
autopilot: dji
dji_model: m350
flight_time_min: 46  # estimated: 55 without a payload
cruise_speed_mps: 9  # estimated: about the most economical speed
hover_factor: 1.15  # estimated: DJI gives no hover time
max_airspeed_mps: 23
max_wind_mps: 12
card_gb: 64  # estimated: a usual card
video_mbps: 50  # estimated
reserve: 0.25
camera_hfov_deg: 70.5  # the H20T's wide camera: 82.9° across the diagonal of a still, cut to 16:9
camera_vfov_deg: 43.4
gimbal_down_deg: 90
gimbal_up_deg: 30  # the most that a route may ask for
video_width_px: 1920
photo_width_px: 4056
sight_m: 547  # EASA's guideline: 327 times its size, plus 20 m
