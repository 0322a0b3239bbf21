/* Sentences made of joined phrases. A key stops the sentence, and the LED on PG7 blinks while it lasts. */

cmm_func startVoice();

cmm_func say(constant int *phrase);

/* 0 to 99. */
cmm_func sayNumber(int number);

/* Waits until all has been heard. Call it as soon as there is no more to say. */
cmm_func endSentence();
