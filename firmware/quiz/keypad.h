/* The keypad: four rows driven from PG0 to PG3, and three columns read on PF0 to PF2. A key is its character. */

#define NO_KEY 0

/* Starts the scanning, and turns interrupts on. */
cmm_func startKeypad();

/* Whether a key has been pressed that waitForKey has not yet given. */
cmm_func keyIsWaiting();

/* The next key, or NO_KEY if none comes in time. The chip is in mid sleep between scans. */
cmm_func waitForKey(unsigned milliseconds);

/* Deep sleep, until a key is pressed. That key is dropped. */
cmm_func sleepUntilKey();
