# When one sortie of a job flies, and on what.

uint32 part               # index into the job's parts
uint32 sortie             # index into that part's sorties
uint32 pack               # counted from 1
float64 start_s           # s after the job's start
float64 battery_fraction  # of a full pack, at the take-off
bool follows_swap         # the card is changed before it, and the pack too if that is another
uint32[] waits_for        # indexes of earlier flights that must be down before it takes off, since their paths meet
