# What mavlink_bridge is doing.

uint8 WAITING=0      # message says for what; it goes on by itself when that is met
uint8 UPLOADING=1
uint8 READY=2        # the sortie is on the autopilot and can be flown; the pilot may start it
uint8 FLYING=3
uint8 SWAP_NEEDED=4  # waiting for battery_swapped
uint8 FINISHED=5
uint8 FAILED=6       # message says why; battery_swapped or a new plan tries again

std_msgs/Header header      # when it changed
uint8 state                 # one of the constants above
string message              # for people
string plan_id              # of the plan being flown
uint32 sortie               # counted from 1
string[] filmed_target_ids  # of this sortie, so far
uint32 filmed               # count, in the whole job
uint32 remaining            # count
string[] warnings           # what does not stop a flight, but the pilot should know
uint32 site                 # in a job, the launch site, counted from 1; otherwise 0
string site_id              # its name
