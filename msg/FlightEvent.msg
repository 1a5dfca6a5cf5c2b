# Something that happened in a mission.

uint8 STARTED=0
uint8 TAKEOFF=1
uint8 RECORDING=2      # of target_id has begun
uint8 FILMED=3         # target_id is done, and that is stored
uint8 RECORDING_CUT=4  # target_id will be filmed again whole
uint8 SKIPPED=5        # target_id is given up
uint8 REPLANNED=6
uint8 TURNED_BACK=7
uint8 LANDED=8
uint8 SWAP_NEEDED=9    # waiting for battery_swapped
uint8 SWAPPED=10
uint8 FINISHED=11
uint8 WARNING=12
uint8 MOVE_NEEDED=13   # the aircraft must be brought to the launch site that site counts

std_msgs/Header header    # when
uint8 kind                # one of the constants above
uint32 sortie             # counted from 1
string target_id          # if it concerns one
string message            # for people
float64 battery_fraction  # 0 to 1
uint32 site               # in a job, the launch site, counted from 1; otherwise 0
