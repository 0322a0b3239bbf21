; The sample buffer, seen from the decoder's side. It holds finished DAC words or, when over-sampling, the steps
; from one level to the next, so that the interrupt handler needs no accumulator.

; Hands a sample to the DAC, and sleeps while the buffer is full. Works in any mode, and keeps the modes.
; After speak_stop it may abandon its caller.
; In: A0 = the sample, signed 16 bits.  Destroys: A0, A0~, MR, PH, and in a tick SV and DP.
put_sample
        mov *service_stat, stat
        sxm
        rfm
        mov mr, *output_gain
#IFDEF TALK_HAS_STOP
        ctag stop_fade
#ENDIF
        mul a0
        mov a0, ph                      ; PH keeps the sign
        jns put_sample_limit
        negac a0, a0
put_sample_limit
        cmp a0, *output_level_limit
        jbe put_sample_limited
        mov a0, *output_level_limit
put_sample_limited
        mov a0~, ph
        jtag put_sample_step
        add a0, a0, *dac_half_step
        and a0~, a0~, DAC_SIGN
        or a0, a0~, a0
put_sample_store
        mov *service_scratch, r0
        mov r0, *buffer_write_pointer
put_sample_test
        cmp a0, *r0                     ; only to load the word's tag
        jtag put_sample_wait
        mov *r0, a0
        stag *r0++
        cmp r0, SAMPLE_BUFFER_END
        jrne put_sample_stored
        mov r0, sample_buffer
put_sample_stored
        mov *buffer_write_pointer, r0
#IFDEF TALK_HAS_TICK
        mov r0, *tick_countdown
        subb r0, 1
        mov *tick_countdown, r0
        crz tick_run
#ENDIF
        mov r0, *service_scratch
        mov stat, *service_stat
        ret

put_sample_step
        jns put_sample_signed
        negac a0, a0
put_sample_signed
        sub a0~, a0, *output_last_level
        mov *output_last_level, a0
        mov a0, a0~
        jmp put_sample_store

; Should the interrupt come between the test and the IDLE, a full buffer merely loses one sample of its lead.
put_sample_wait
        in a0~, DAC_CONTROL
        cz buffer_start_dac
        idle
        jmp put_sample_test

; Starts the DAC. The handler's first word sounds in the third period, so every sound opens with two samples of
; silence.  Destroys: A0~.
buffer_start_dac
#IFDEF TALK_HAS_HANDLERS
        rpt 0                           ; a long handler in here would let the zero overwrite a sample
        intd
#ENDIF
        in a0~, INT_FLAGS
        shrac a0~, a0~
        jnc buffer_enable_dac           ; writing the flags could lose another source's, so only for a stale INT_DAC
        shlac a0~, a0~
        out INT_FLAGS, a0~
buffer_enable_dac
        out DAC_CONTROL, *output_control
        zac a0~
        out DAC_DATA, a0~
#IFDEF TALK_HAS_HANDLERS
        inte
#ENDIF
        ret

; Empties the buffer. The DAC must be off.
; Destroys: A0, A0~, R0.
buffer_reset
        mov r0, sample_buffer
        mov *buffer_write_pointer, r0
        mov *buffer_play_pointer, r0
        zac a0
        rpt TALK_BUFFER_WORDS - 2
        mov *r0++, a0
        mov r0, sample_buffer
        rpt TALK_BUFFER_WORDS - 2
        rtag *r0++
        mov *output_last_level, a0
        mov *dac_position, a0
#IFDEF TALK_HAS_HANDLERS
        mov *buffer_draining, a0
        rtag *buffer_draining
#ENDIF
        mov a0, *output_factor
        mov *dac_periods_left, a0
        ret

; Returns when the last sample has been heard. Two of silence follow it, since a word sounds a period after it is
; written and every period needs a word.
; Destroys: A0, A0~, R0, MR, PH.
buffer_drain
        zac a0
        call put_sample
        zac a0
        call put_sample
        in a0~, DAC_CONTROL
#IFDEF TALK_HAS_HANDLERS
        stag *buffer_draining
#ENDIF
        cz buffer_start_dac
buffer_drain_test
        rpt 0                           ; a lone INTD lets one more interrupt in, whose INTE would undo it
        intd
        mov r0, *buffer_play_pointer
        mov a0, *r0
        jntag buffer_drained
        inte                            ; takes effect after the IDLE, so the last interrupt cannot be slept through
        idle
        jmp buffer_drain_test
buffer_drained
        inte
        ret
