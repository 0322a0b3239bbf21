/* The time as a sentence. Another phrase may go between these two, by speak_more. */

/* "It is" */
cmm_func sayOpening();

/* "nine oh five AM". It returns when all has been heard. */
cmm_func sayTime();
