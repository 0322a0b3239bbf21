/*
 * The talk library for C--. Define its options as 1 before including this file:
 *   TALK_PCM, TALK_ADPCM, TALK_LPC, TALK_CELP, TALK_MELP, TALK_FM   link that decoder; with none, all but FM are linked
 *   TALK_AUTO   links the decoders that the linked phrases need
 *   TALK_TICK   calls your cmm_func talk_tick() at least every 10 ms during speech
 */
#ifndef TALK_H
#define TALK_H

#pragma link <talk/talk.asm> TALK_PCM TALK_ADPCM TALK_LPC TALK_CELP TALK_MELP TALK_FM TALK_AUTO TALK_TICK

/* Gives every setting its default. Call it once, first. */
cmm_func talk_init();

/* Speaks a phrase and waits until it has been heard. Returns 1, or 2 if it was stopped, or 0 if no linked
   decoder can play it. */
cmm_func speak(int phrase);
cmm_func speak_data_rom(int page, int address);

/* Returns once the last sample is buffered, so that a phrase begun at once follows with no gap.
   End the sentence with speak or speak_finish. */
cmm_func speak_more(int phrase);
cmm_func speak_more_data_rom(int page, int address);
cmm_func speak_finish();

/* From talk_tick or a handler: fades the phrase out. Its speak or speak_more returns 2, with the DAC off. */
#ifndef speak_stop
cmm_func speak_stop();
#endif

/* From the next phrase on. */
cmm_func set_volume(int level); /* 1 to 6, 4 dB apart */
cmm_func set_speed(int factor); /* MELP only: 128 (half) to 512 (double); 256 is unchanged */
cmm_func set_pitch(int factor); /* likewise */

/* From the next time the DAC starts. */
cmm_func set_output(int dac_bits, int oversample);

#endif
