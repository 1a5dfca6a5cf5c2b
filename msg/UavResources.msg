# What the aircraft can do on one battery and one storage card.

std_msgs/Header header    # not used in planning
float64 endurance_m       # m of still-air cruise on a full battery; required without a preset
float64 storage_s         # s of video on an empty card; 0 = no limit
float64 cruise_speed_mps  # m/s over the ground; required without a preset
float64 hover_factor      # hover power over cruise power; 0 = 1.0

# Without a preset, each of these counts nothing when left at 0. A real aircraft should name one.
float64 reserve            # fraction of the battery to land with, 0 to 0.9
float64 climb_speed_mps    # m/s
float64 descent_speed_mps  # m/s
float64 stop_s             # s lost in a stop from cruise speed, at the least
float64 takeoff_landing_s  # s lost in each sortie, at the least
float64 wind_mps           # m/s
float64 wind_from_deg      # compass bearing that the wind comes from

float64 climb_factor      # climb power over hover power; 0 = 1.3
float64 max_airspeed_mps  # m/s; 0 = twice the cruise speed
float64 max_wind_mps      # m/s; 0 = 10
float64 drag_speed_mps    # m/s at which drag has doubled the power; 0 = 20
uint32 max_mission_items  # count that the autopilot holds, home included; 0 = 500

# A preset such as "x500", or "defaults" for those of the `sortie` command. Every figure that is left at 0
# then comes from it, the reserve included. See docs/aircraft.md.
string preset
string autopilot           # "px4", "ardupilot" or "dji"; empty = the preset's, or else safe for PX4 and ArduPilot both
float64 acceleration_mps2  # m/s^2, horizontal; 0 = the autopilot's default
float64 jerk_mps3          # m/s^3; likewise
string dji_model           # such as "m30t"; empty = the preset's
bool follows_slopes        # it flies a sloping leg as a straight line; false = only ArduPilot is trusted to

float64 camera_hfov_deg  # degrees, the horizontal field of view; 0 = the preset's, or 70
float64 camera_vfov_deg  # degrees, the vertical one; 0 = the preset's, or what suits the horizontal one
float64 gimbal_down_deg  # degrees that the gimbal tilts below the horizon; 0 = the preset's, or 90
float64 gimbal_up_deg    # degrees that it tilts above it; 0 = the preset's, or 30
uint32 video_width_px    # pixels; 0 = the preset's, or 3840
uint32 photo_width_px    # pixels; 0 = the preset's, or 4000

float64 sight_m  # m to which its pilot can see it; 0 = the preset's, or 500

string lens  # "wide", "zoom" or "thermal", where a DJI route has the choice; empty = wide
