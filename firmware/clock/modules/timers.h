/* The routines of timers.asm. */

/* Starts the tick of the seconds, and turns interrupts on. */
cmm_func startTimers();

/* The ticks since the last call. */
cmm_func getSecondsPassed();

/* Makes the next tick come one second from now. */
cmm_func restartSecond();

/* Sleeps until a tick or a button's edge, unless one has come since the last call. */
cmm_func sleepUntilEvent();

/* Sleeps for 1 to 1,985 ms. */
cmm_func pause(int milliseconds);
