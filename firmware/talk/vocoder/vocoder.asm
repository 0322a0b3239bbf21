; The frame loop of MELP and LPC, the twin of src/speech/vocoder/decode.ts.
;
; A stream is pauses and runs of speech, by turns. A run is a chain of knots, one to sixteen slots
; apart, and what is played lies on the straight line from one knot to the next.
;
; Throughout: A3 and A3~ belong to the range decoder, A2 is the high word of the string at A1,
; and no word of RAM is tagged, so no FIR wraps.

#IFNDEF VOCODER_SLOT

        include "format.irx"

VOCODER_HIGH_WORD       equ 5           ; AP2, one above AP1

; Plays a phrase whose stream is open, and returns to the talk library.
; In: A0 = the format, A1 = the quantiser, R0 = the speed; vocoder_pitch_shift is set.  Destroys: everything.
vocoder_decode
        mov *vocoder_speed, r0
        rpt VOCODER_FORMAT_WORDS - 2
        movs *vocoder_envelope_words, *a0
        rpt VOCODER_QUANTISER_WORDS - 2
        movs *vocoder_pitch_step, *a1
        mov ap2, VOCODER_HIGH_WORD
        mov a0, VOCODER_FIRST_PERIOD
        mov *vocoder_log_period, a0

vocoder_next_slot
        movb a0, VOCODER_SLOT
        call take_samples
        jz vocoder_done
        mov sv, 8
        shltpl a0, a0
        mov *vocoder_slot_end, a0
        mov a0, *vocoder_slot
        addb a0, 1
        cmp a0, *vocoder_slots
        jge vocoder_frame_ended
        mov *vocoder_slot, a0
vocoder_slot_ready
        call vocoder_play_slot
        jmp vocoder_next_slot
vocoder_done
        ret

vocoder_frame_ended
        zac a1
        mov *vocoder_slot, a1
        mov a0, *vocoder_slots
        jz vocoder_between_runs
        mov *vocoder_slots, a1
        mov a0, *vocoder_step
        addb a0, VOCODER_ODDS_GOES_ON
        call vocoder_decide
        jntf1 vocoder_read_frame
vocoder_between_runs
        movb a0, VOCODER_ODDS_PAUSE
        call vocoder_decide
        jntf1 vocoder_fall_silent
        call vocoder_read_knot
vocoder_read_frame
        call vocoder_read_length
        call vocoder_read_knot
        jmp vocoder_slot_ready

; What follows a pause owes nothing to the sound before it.
vocoder_fall_silent
        mov r0, vocoder_period_left
        mov r4, *vocoder_own_words
        addb r4, (vocoder_own_ram - vocoder_period_left) / 2
        zac a0
vocoder_clear_next
        mov *r0++, a0
        subb r4, 1
        jrnz vocoder_clear_next
        jmp vocoder_slot_ready

        include "fields.asm"
        include "knots.asm"
        include "timeline.asm"
        include "arithmetic.asm"

#ENDIF
