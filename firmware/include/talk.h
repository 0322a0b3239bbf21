/*
 * The talk library for C--. Before including this file, define any of TALK_PCM, TALK_ADPCM, TALK_LPC, TALK_CELP and
 * TALK_MELP as 1 to choose the decoders; with none, all are linked.
 */
#ifndef TALK_H
#define TALK_H

#pragma link <talk/talk.asm> TALK_PCM TALK_ADPCM TALK_LPC TALK_CELP TALK_MELP

/* Gives every setting its default. Call it once, first. */
cmm_func talk_init();

/* Speaks a phrase and waits until it has been heard. Returns 0 if no linked decoder can play it. */
cmm_func speak(int phrase);
cmm_func speak_data_rom(int page, int address);

/* Returns once the last sample is buffered, so that a phrase begun at once follows with no gap.
   End the sentence with speak or speak_finish. */
cmm_func speak_more(int phrase);
cmm_func speak_more_data_rom(int page, int address);
cmm_func speak_finish();

/* From the next phrase on. */
cmm_func set_volume(int level); /* 1 to 6, 4 dB apart */
cmm_func set_speed(int factor); /* MELP only: 128 (half) to 512 (double); 256 is unchanged */
cmm_func set_pitch(int factor); /* likewise */

/* From the next time the DAC starts. */
cmm_func set_output(int dac_bits, int oversample);

#endif
