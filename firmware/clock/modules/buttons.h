/*
 * The buttons. Each pulls a pin of port D low against a pull-up resistor. The chip senses only the rise of PD2 and
 * PD4 and only the fall of PD3 and PD5, so two act when let go, and two act when pressed and repeat while held.
 */

#define NO_BUTTON 0
#define SPEAK_BUTTON (1 << 2)  /* when let go */
#define HOUR_BUTTON (1 << 3)   /* when pressed */
#define DAY_BUTTON (1 << 4)    /* when let go */
#define MINUTE_BUTTON (1 << 5) /* when pressed */

/* Call it after startTimers. */
cmm_func startButtons();

/* The next button to act on, or NO_BUTTON. It sleeps while a contact settles, and between repeats. */
cmm_func readButton();

cmm_func ignoreButtonsSoFar();
