# One flight on one battery.

string[] target_ids   # in flying order
Waypoint[] waypoints  # takeoff, targets, return, land; then a battery swap unless this sortie is the last
float64 cost_m        # m of still-air cruise, hovering included
float64 record_s      # s of video
float64 duration_s    # s from take-off to landing
float64 battery_used  # fraction of a full battery, 0 to 1
float64 storage_used  # fraction of the card, 0 to 1
MissionItem[] mavlink_items  # the mission, without a home item; empty if the site has no place on Earth
float64 return_height_m      # m above the take-off point at which a straight Return clears the landscape; 0 = the transit height
WayHome[] ways_home          # for ArduPilot; they follow the landing in mavlink_items
float64 farthest_m           # m, the greatest level distance from the take-off point; 0 = not stated
