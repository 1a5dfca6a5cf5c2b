# A way to the depot that follows a part of a sortie. ArduPilot's failsafes join it at its nearest leg.

Waypoint[] lead_in    # from above the depot to its start; never flown
Waypoint[] waypoints  # from its start to the landing
