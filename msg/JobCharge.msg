# A pack's time on a charger, at the end of which it is full.

uint32 pack      # counted from 1
uint32 charger   # counted from 1
float64 start_s  # s after the job's start
float64 end_s    # s after the job's start
