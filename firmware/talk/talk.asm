; The talk library: speaks phrases from ROM through the DAC. Include this file in a source, or add it to a project.
;
; Define any of TALK_PCM, TALK_ADPCM, TALK_LPC, TALK_CELP and TALK_MELP to choose the decoders; with none, all are
; linked. The library takes the DAC's interrupt vector, and nothing else at a fixed address.

        include <msp50.irx>
        include "talk.irx"
        include "decoders.irx"
        include "ram.irx"

        global talk_init, speak, speak_more, speak_data_rom, speak_more_data_rom, speak_next, speak_finish
        global talk_volume, talk_speed, talk_pitch, talk_dac_bits, talk_oversample, talk_sample_rate, talk_clock

        aorg VECTOR_DAC
        data dac_isr

        rorg 0
        include "speak.asm"
        include "phrase.asm"
        include "getbits.asm"
        include "output.asm"
        include "buffer.asm"
        include "dac_isr.asm"
        include "cmm_calls.asm"

        include "decoders.asm"
