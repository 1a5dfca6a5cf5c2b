# One sortie that the dispatcher gives to one aircraft. Each message replaces the one before it.

string order_id  # unique to this order
MissionJob job   # with one part and one sortie; empty = do not begin it, and only report on it
bool recalled    # do not take off for it, and come home if it is being flown
bool moved       # its pad is at a new launch site, so it waits for the crew to say that it stands there
