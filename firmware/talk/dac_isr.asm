; The DAC's interrupt handler. It writes no accumulator and leaves the multiplier alone, so it may fall inside a
; decoder's special sequence. If the buffer is empty it writes nothing, and the DAC repeats its word.
; It keeps every register.

dac_isr
        mov *dac_saved_stat, stat
        mov *dac_saved_r0, r0
        mov r0, *buffer_play_pointer
        jtag dac_isr_interpolate
        cmp a0, *r0                     ; only to load the word's tag
        jntag dac_isr_return
        out DAC_DATA, *r0
dac_isr_release
        rtag *r0++
        cmp r0, SAMPLE_BUFFER_END
        jrne dac_isr_released
        mov r0, sample_buffer
dac_isr_released
        mov *buffer_play_pointer, r0
#IFDEF TALK_HAS_HANDLERS
        cmp a0, *buffer_draining        ; a C-- handler may keep output_close from turning the DAC off in time
        jntag dac_isr_return
        cmp a0, *r0
        jtag dac_isr_return
        out DAC_CONTROL, *buffer_draining
#ENDIF
dac_isr_return
        mov r0, *dac_saved_r0
        mov stat, *dac_saved_stat
        inte
        iret

; Over-sampling: the buffer's word is a step, taken once in each of the sample's periods.
dac_isr_interpolate
        mov *dac_saved_r5, r5
        mov r5, *r0
        jntag dac_isr_restore
        mov r0, *dac_position
        add r0, r5
        mov *dac_position, r0
        mov r5, *dac_position
        mov r0, *dac_half_step
        jrlzp dac_isr_negative, r5
        add r0, r5
dac_isr_write
        mov *dac_word, r0
        out DAC_DATA, *dac_word
        mov r0, *dac_periods_left
        subb r0, 1
        jre dac_isr_sample_done
        mov *dac_periods_left, r0
dac_isr_restore
        mov r5, *dac_saved_r5
        jmp dac_isr_return

dac_isr_negative
        add r0, DAC_SIGN
        sub r0, r5
        jmp dac_isr_write

dac_isr_sample_done
        mov r0, *output_factor
        mov *dac_periods_left, r0
        mov r5, *dac_saved_r5
        mov r0, *buffer_play_pointer
        jmp dac_isr_release
