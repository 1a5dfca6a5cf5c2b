# One step of a sortie.

uint8 TRANSIT=0       # fly through the position
uint8 TAKEOFF=1       # climb from the depot to the position
uint8 RECORD=2        # fly to the position, stop, and film for hold_s
uint8 LAND=3          # descend to the position
uint8 BATTERY_SWAP=4  # on the ground: change battery and storage before the next sortie
uint8 ORBIT=5         # fly on to the position, with the video of the last RECORD still running
uint8 PHOTO=6         # fly to the position, stop, and take a photo

uint8 kind                    # one of the constants above
string target_id              # set when kind is RECORD, ORBIT or PHOTO
geometry_msgs/Point position  # m east, north, and above the take-off point
float64 hold_s                # s to stay
float64 latitude              # degrees; NaN if the site has no place on Earth
float64 longitude             # degrees; likewise
bool aimed                    # the camera looks at look_at
geometry_msgs/Point look_at   # m, in the frame of position
float64 speed_mps             # m/s on the way here; 0 = the cruise speed
