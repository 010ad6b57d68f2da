contact: "The test team"

tst T1_blocked_door testFile = "doors.py" tests R1_doors applicable for Simulator, Tower

/* This one needs the sandbags. */
tst T2_rush_hour tests R2_overload, R3_calls applicable for Tower
tst T3_night tests R3_calls
