# A place to film from, or a thing to film, in one visit.

string id                     # unique in its set, not empty
geometry_msgs/Point position  # in the set's coordinates; z is in m, the height above the take-off point or with terrain above the ground, 0 = the set's altitude_m
float64 record_s              # s of filming
string shot                   # "hover", "look", "orbit" or "photo"; empty = the set's
float64 height_m              # m, of the structure that stands there; 0 = the set's structure_height_m
float64 width_m               # m, of that structure; 0 = 10
float64 standoff_m            # m from the target to an aimed camera; 0 = the set's
float64 bearing_deg           # compass bearing from the target to the camera; 0 = chosen to suit the route, 360 = north
uint32 sides                  # count of photos; 0 = the set's
string altitude_datum         # "takeoff", "ground" or "sea": what z and subject_altitude_m are above, and z = 0 is then a height; empty = as stated for z
float64 subject_altitude_m    # m, the height that an aimed camera looks at; 0 = the middle of the structure, or the ground
string line                   # targets with the same line are joined by wires; empty = none
float64 sequence              # its place along its line; 0 for all of a line = the order of the set
float64 hub_height_m          # m, of a wind turbine; 0 = none
float64 rotor_diameter_m      # m, of a wind turbine; 0 = none
uint32 levels                 # count of heights at which photos or orbits are taken; 0 = the set's
float64 priority              # what it is worth, where there is not enough for every target; 0 = 1
float64[] corners_deg         # of an orbit that is not the usual ring: how far clockwise from the first each later corner lies; empty = the usual ring
