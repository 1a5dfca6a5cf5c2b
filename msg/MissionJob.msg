# The whole work of a crew: a checked plan from each pad, and when each sortie flies.

std_msgs/Header header    # when it was planned, and the job's frame
string job_id             # unique to this job; empty = there is no job, since a plan has taken its place
float64 origin_latitude   # degrees, where the job's frame is on Earth; NaN if it has no place there
float64 origin_longitude  # degrees; likewise
float64 total_time_s      # s until the crew is back at its base, or without one until the last landing
float64 drive_m           # m, in straight lines
JobPart[] parts           # in driving order
JobFlight[] flights       # in the order of their take-offs
Skipped[] skipped         # targets that no sortie from any site can serve
string[] deferred         # ids of targets that are left for another day
string[] warnings         # what the crew should know; each part's plan has its own too

JobCharge[] charges           # in the order in which they begin
float64 finish_lower_bound_s  # s; no job that films these targets from these pads ends sooner; 0 = unknown
float64 pack_saving_s         # s by which one more pack would shorten it
float64 charger_saving_s      # s, likewise for a charger
float64 aircraft_saving_s     # s, likewise for an aircraft; an estimate
float64 separation_m          # m, the least level distance between two aircraft; 0 = 15
float64 origin_elevation_m    # m above the sea at which z is 0 in the job's frame; NaN = unknown
LaunchSite[] docks            # of every aircraft, also of one that has no part; empty without docks
