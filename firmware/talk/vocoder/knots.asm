; From what is sent of a knot to its values, the twin of src/speech/vocoder/knots.ts.

; Makes vocoder_to the old knot, and reads a new one.
; Needs FM = 0.  Destroys: everything but A3 and A3~.
vocoder_read_knot
        mov r0, vocoder_from
        movb r4, VOCODER_KNOT_WORDS
        zac a1
vocoder_move_next
        mov a0, *r0+2*VOCODER_KNOT_WORDS
        mov *r0+2*VOCODER_KNOT_WORDS, a1
        mov *r0++, a0
        subb r4, 1
        jrnz vocoder_move_next

        call vocoder_read_flags
        mov a0, *vocoder_to + VOCODER_FLAGS
        cnz vocoder_read_pitch
        mov a0, *vocoder_log_period
        mov *vocoder_to + VOCODER_PERIOD, a0
        mov a1, *vocoder_from + VOCODER_FLAGS
        jnz vocoder_pitch_glides
        mov *vocoder_from + VOCODER_PERIOD, a0  ; voicing starts on the note
vocoder_pitch_glides

        call vocoder_read_step
        call vocoder_fade_components
        call vocoder_read_changes
        call vocoder_make_envelope
        mov a0, *vocoder_on_knot
        jmp *a0

; Reads a change of vocoder_log_period.  Destroys: A1~, and what the routines of fields.asm do.
vocoder_read_pitch
        call vocoder_read_pitch_change
        mov mr, a2
        mov a0, *vocoder_log_period
        mulapl a0, *vocoder_pitch_step
        call vocoder_limit_period
        mov *vocoder_log_period, a0
        ret

; Keeps of each component the share that carries over.
; Destroys: A0, A0~, R0, R4, MR, PH, DP.
vocoder_fade_components
        sfm
        mov r0, vocoder_components
        mov r4, *vocoder_envelope_words
        mov a0, *vocoder_memory
vocoder_fade_next
        mov a0~, *a0
        mov mr, a0~
        mulr *r0
        mov *r0++, ph
        addb a0, 1
        subb r4, 1
        jrnz vocoder_fade_next
        rfm
        ret

; Works out the gain and the angles of vocoder_to: each its mean, plus a row of the basis times the
; components, within its limits.
; Destroys: A0, A0~, A1, A1~, A2, R0, R2, R4, MR, PH, DP.
vocoder_make_envelope
        sfm
        mov r2, vocoder_to + VOCODER_GAIN
        mov r4, *vocoder_envelope_words
        subb r4, 2
        mov *vocoder_scratch, r4        ; the count for RPT
        addb r4, 2
        mov a0~, *vocoder_rows
        call vocoder_sum_row
        zac a1
        mov a1~, VOCODER_LOG_MAX
        jmp vocoder_limit_value
vocoder_next_angle
        call vocoder_sum_row
        mov a1, DSP_PI
        sub a1~, a1, *vocoder_margin
        mov a1, *vocoder_margin
vocoder_limit_value
        call vocoder_limit
        mov *r2++, a0
        subb r4, 1
        jrnz vocoder_next_angle
        rfm
        ret

; In: A0~ = a mean and its row, in ROM.  Out: A0 = the value, A0~ = the next mean.
; Needs vocoder_scratch = the row's length - 2.  Destroys: A1, A2, R0, MR, PH, DP.
vocoder_sum_row
        mov a0, *a0~
        mov ph, a0
        mov a2, ph
        zac a1
        add a0, a0~, 1
        add a0~, a0, *vocoder_envelope_words
        mov a0, *a0
        mov mr, a0
        mov r0, vocoder_components
        rpt *vocoder_scratch
        firk a1, *r0++
        mov ph, a2
        mov a0, ph
        ret
