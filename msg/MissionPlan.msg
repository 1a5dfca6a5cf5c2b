# An ordered list of sorties that has passed the checker.

std_msgs/Header header      # when it was planned, and the frame of its positions
string plan_id              # unique to this plan
float64 total_cost_m        # m of still-air cruise, hovering included
Sortie[] sorties            # in flying order
uint32 sorties_lower_bound  # count; no plan for these targets has fewer sorties
Skipped[] skipped           # targets that no sortie can serve

# What it was planned from, so that whoever flies it can check it.
TargetSet targets         # as they arrived, the done ones included
UavResources resources    # as they arrived
UavState start            # from the goal
string[] done_target_ids  # from the goal
float64 drain_factor      # from the goal
float64 min_reserve       # from the goal

string[] warnings    # what to know before flying it, such as that it keeps no reserve
uint32 energy_model  # that its figures were made with; 0 = that of release 0.1.0, or unknown
bool background      # from the goal: a node asked for it, to go on with its own mission
string[] deferred    # ids of targets that could be served, and are left out to keep the set's budget
float64 cost_lower_bound_m  # m; no plan for these targets costs less; 0 = none was proven
