# A no-fly zone or a fence: a polygon, or else a circle.

string name                 # for messages
bool stay_inside            # true for a fence
Ring[] rings                # the outside, then any holes; empty for a circle
geometry_msgs/Point center  # of a circle, in the target set's coordinates
float64 radius_m            # m, of a circle
float64 floor_m             # m; 0 = it begins at the ground
float64 ceiling_m           # m; 0 = it reaches to any height
bool floor_above_sea        # false: above the ground
bool ceiling_above_sea      # likewise
