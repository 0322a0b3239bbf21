/* The day and the time on a display of two rows of 16 characters. */

cmm_func startDisplay();

/* Redraws the display if the day, hour or minute has changed. */
cmm_func showTime();
