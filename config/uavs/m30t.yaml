# Figures not marked as estimated are from DJI's specification sheet, as third parties have transcribed it.
# Its flight time is for a new battery at the most economical speed. No DJI aircraft has flown these figures.
format_version: 1
name: DJI M30T
autopilot: dji
dji_model: m30t
flight_time_min: 41
cruise_speed_mps: 9  # estimated: about the most economical speed
hover_factor: 1.14  # 41 min of flight over 36 of hover
max_airspeed_mps: 23
max_wind_mps: 12
card_gb: 64  # estimated: a usual card
video_mbps: 85  # estimated: 4K on one lens
reserve: 0.25
camera_hfov_deg: 71.5  # its wide camera: 84° across the diagonal of a still, cut to 16:9
camera_vfov_deg: 44
gimbal_down_deg: 90
gimbal_up_deg: 30  # the most that a route may ask for
video_width_px: 3840
photo_width_px: 4000
sight_m: 398  # EASA's guideline: 327 times its size, plus 20 m
