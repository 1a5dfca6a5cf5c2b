# An overhead line. Nothing flies through it or under it.

string name                   # for messages
geometry_msgs/Point[] points  # its supports in order, in the target set's coordinates; z is not used
float64 height_m              # m above the ground; 0 = that of the structures that it joins
