# What an aircraft of a fleet is doing about its order. It is sent at each change, and twice a second.

uint8 PENDING=0  # on the ground, and it may yet take off
uint8 FLYING=1
uint8 DOWN=2     # on the ground, and it will not take off for this order
uint8 FAILED=3   # the same, and it can fly no other; message says why
uint8 LOST=4     # its node no longer hears the aircraft, which may be in the air

string order_id             # empty = it has none
uint8 state                 # one of the constants above
string[] filmed_target_ids  # of this order, so far
string message              # for people
