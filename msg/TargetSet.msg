# Everything to film, and where not to fly. Each message replaces the one before it.

uint8 LOCAL=0  # x and y of every point are m east and north
uint8 WGS84=1  # x is the longitude and y the latitude, in degrees; the plan's frame is then centred on the depot

std_msgs/Header header     # frame_id names the east-north-up frame of the plan; empty = the node's frame_id
geometry_msgs/Point depot  # where every sortie starts and ends; z is not used
Target[] targets           # in any order
float64 altitude_m         # m above the take-off point, for transit and for targets with z = 0; 0 = 30
uint8 coordinates          # one of the constants above
float64 origin_latitude    # degrees; with LOCAL, where x = y = 0 is on Earth; both 0 = unknown
float64 origin_longitude   # degrees
Zone[] zones               # no-fly zones and fences
float64 margin_m           # m to keep from their edges; 0 = 10

string[] terrain_files  # elevation files, which each node reads for itself; with them, heights are above the ground
float64 clearance_m     # m, the least height over terrain between targets; 0 = 20
float64 max_height_m    # m, the greatest height over the ground; 0 = 120 with terrain, and no limit without
float64 elevation_m     # m above the sea of the take-off point; 0 = the terrain's, or else unknown
string shot             # for targets without their own; empty = "hover"
float64 standoff_m      # m, likewise; 0 = 25, or as far as shows a structure whole
uint32 sides            # count, likewise; 0 = 4

float64 structure_height_m  # m, for targets without a height_m; 0 = nothing stands at them
Wire[] wires                # overhead lines, beside those that the targets' line declares
uint32 levels               # count, for targets without their own; 0 = 1

float64 max_distance_m  # m, the greatest level distance from the take-off point; 0 = no limit
Target[] surroundings   # what stands there and is not filmed; it may share a line with targets

Crew crew  # for plan_job

uint32 max_sorties    # count; the targets that are worth least are deferred to keep it; 0 = no limit
float64 max_time_min  # minutes from the first take-off to the last landing, or of a whole job; likewise
