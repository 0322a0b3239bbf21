; The talk library: speaks phrases from ROM through the DAC. Include this file in a source, or add it to a project.
;
; Define any of TALK_PCM, TALK_ADPCM, TALK_LPC, TALK_CELP and TALK_MELP to choose the decoders; with none, all are
; linked. TALK_FM chooses the music decoder, which is never linked by default. TALK_AUTO adds the decoders that the
; linked phrases need, and no others. Define TALK_TICK to have talk_tick called.
; The library takes the DAC's interrupt vector, and nothing else at a fixed address.
;
; The build defines TALK_HAS_STOP for a program that names speak_stop, TALK_HAS_HANDLERS for one with interrupt
; handlers in C--, TALK_LACKS_TICK for one with TALK_TICK and no talk_tick, and TALK_FOUND_CODERS for TALK_AUTO.

#IFDEF TALK_TICK
#IF TALK_TICK == 1
#IFNDEF TALK_LACKS_TICK
TALK_HAS_TICK           equ 1
#ENDIF
#ENDIF
#ENDIF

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
#IFDEF TALK_HAS_STOP
        include "stop.asm"
#ENDIF
#IFDEF TALK_HAS_TICK
        include "tick.asm"
#ENDIF

        include "decoders.asm"
