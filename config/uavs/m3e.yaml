# Figures not marked as estimated are from DJI's specification sheet, as third parties have transcribed it.
# Its flight time is for a new battery at the most economical speed. No DJI aircraft has flown these figures.
format_version: 1
name: DJI Mavic 3E
autopilot: dji
dji_model: m3e
flight_time_min: 45
cruise_speed_mps: 9  # estimated: about the most economical speed
hover_factor: 1.18  # 45 min of flight over 38 of hover
max_airspeed_mps: 21
max_wind_mps: 12
card_gb: 64  # estimated: a usual card
video_mbps: 130  # estimated: 4K in H.264
reserve: 0.25
camera_hfov_deg: 71.5  # its wide camera: 84° across the diagonal of a still, cut to 16:9
camera_vfov_deg: 44
gimbal_down_deg: 90
gimbal_up_deg: 30  # the most that a route may ask for
video_width_px: 3840
photo_width_px: 5280
sight_m: 242  # EASA's guideline: 327 times its size, plus 20 m
