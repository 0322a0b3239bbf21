/* The time of day and the day of the week. The clock starts at midnight on Sunday. */

#define SECONDS_IN_MINUTE 60
#define MINUTES_IN_HOUR 60
#define HOURS_IN_DAY 24
#define DAYS_IN_WEEK 7

extern int seconds, minutes;
extern int hours; /* 0 to 23 */
extern int day;   /* 0 is Sunday */

cmm_func addSeconds(int count);

/* For setting the clock. None of them carries into the next unit; nextMinute starts its minute afresh. */
cmm_func nextMinute();
cmm_func nextHour();
cmm_func nextDay();

/* 1 to 12. */
cmm_func hourOnDial();
cmm_func isAfternoon();
