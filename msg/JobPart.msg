# What one aircraft flies from one pad.

string site_id            # the name of its launch site
uint32 aircraft           # counted from 1
float64 arrive_s          # s after the job's start at which the crew gets there
geometry_msgs/Pose frame  # of its plan's frame, in the job's; z is 0 unless both pads' elevations are known
MissionPlan plan          # an ordinary plan, whose depot is the pad
