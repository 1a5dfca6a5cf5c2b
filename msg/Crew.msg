# How a job is worked. See docs/launch-sites.md.

LaunchSite[] launch_sites      # where the crew may stop
bool propose_sites             # the planner may propose places too; nobody has checked their access
bool starts_at_depot           # the drive begins and ends at the set's depot; false = with launch sites, the depot is not used
geometry_msgs/Point[] avoided  # no pad is placed within 100 m of these
float64 pad_slope_deg          # degrees, the steepest ground for a pad; 0 = 10
float64 setup_min              # minutes to unpack and pack at each site; 0 = 10 at a launch site, and none at a depot or at docks
float64 swap_min               # minutes to change a pack or a card; 0 = 3
float64 drive_speed_kmh        # km/h along straight lines; 0 = 40

# See docs/fleet.md.
uint32 aircraft       # count, all of one type; 0 = 1, or one for each dock
LaunchSite[] docks    # one point each, at which an aircraft is based; the set's depot is then not used
float64 separation_m  # m, the least level distance between two aircraft; 0 = 15
uint32 packs          # count; 0 = as many as are needed
uint32 chargers       # count; 0 = none, or with charge_min one, or one for each dock
float64 charge_min    # minutes from empty to full; 0 = 60
