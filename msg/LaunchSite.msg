# A place where a crew may stop and launch: a point, a road or an area.

string name                   # for the crew; it may be empty
geometry_msgs/Point[] points  # in the target set's coordinates: one for a point, more for a road; empty for an area
Ring[] rings                  # of an area: the outside, then any holes
