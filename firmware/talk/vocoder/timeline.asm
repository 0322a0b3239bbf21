; Plays a slot, period by period: the twin of src/speech/vocoder/timeline.ts.

VOCODER_UNVOICED_PERIOD equ 32          ; samples
VOCODER_FULL_JITTER     equ 683         ; a third of an octave
; A pulse is 2^9 times the root of its period in samples, and the offset 2^10 over that root.
VOCODER_LOG_HEIGHT      equ 15 * VOCODER_OCTAVE / 2
VOCODER_LOG_OFFSET      equ 23 * VOCODER_OCTAVE / 2

; Puts samples until the slot's time is up: fewer at a higher speed, and zeros in a pause.
; Destroys: everything but A3 and A3~.
vocoder_play_slot
        sfm
        mov a0, *vocoder_time
        jmp vocoder_check_time
vocoder_next_sample
        mov a0, *vocoder_slots
        jz vocoder_put
        mov a0, *vocoder_period_left
        cz vocoder_start_period
        subb a0, 1
        mov *vocoder_period_left, a0

        mov a0, VOCODER_NOISE_INCREMENT
        add a0, a0, *vocoder_noise
        mov mr, VOCODER_NOISE_MULTIPLIER / 2    ; FM doubles it, and the odd one was just added
        mulapl a0, *vocoder_noise
        mov *vocoder_noise, a0

        mov a0, *vocoder_on_sample
        call *a0
vocoder_put
        call put_sample
        mov a0, *vocoder_time
        add a0, a0, *vocoder_speed
        mov *vocoder_time, a0
vocoder_check_time
        sub a0, a0, *vocoder_slot_end
        js vocoder_next_sample
        mov *vocoder_time, a0
        rfm
        ret

; Takes the values of this moment for a whole pitch period, and hands them to the coder.
; Out: A0 = vocoder_period_left = its samples.  Destroys: everything but A3 and A3~.
vocoder_start_period
        call vocoder_interpolate
        mov a0, *vocoder_next_phase
        mov *vocoder_phase, a0
        zac a0
        mov *vocoder_height, a0
        mov *vocoder_offset, a0
        movb a1, VOCODER_UNVOICED_PERIOD
        mov a0, *vocoder_now + VOCODER_FLAGS
        cmp a0, *vocoder_voiced_from
        cge vocoder_place_pulse
        mov *vocoder_period_left, a1
        mov a0, *vocoder_on_period
        call *a0
        mov a0, *vocoder_period_left
        ret

; Out: vocoder_now = the point that the time has reached on the line from vocoder_from to vocoder_to.
; Destroys: A0, R0-R2, R4, MR, PH, SV, DP.
vocoder_interpolate
        rfm
        mov sv, 8
        shltpl a0, *vocoder_time
        mov a0, ph                      ; whole samples
        movb mr, VOCODER_SLOT
        mulapl a0, *vocoder_slot
        mov mr, a0
        mov a0, *vocoder_slots
        add a0, a0, vocoder_sample_shares - 1
        mov a0, *a0
        multpl a0, a0
        mov mr, a0                      ; the share of the frame that is past, Q15
        sfm
        mov r0, vocoder_from
        mov r1, vocoder_to
        mov r2, vocoder_now
        movb r4, VOCODER_KNOT_WORDS
vocoder_interpolate_next
        mov a0, *r1++
        sub a0, a0, *r0
        mul a0
        mov a0, *r0++
        add a0, a0, ph
        mov *r2++, a0
        subb r4, 1
        jrnz vocoder_interpolate_next
        ret

; One sample's share, in Q15, of a frame of 1 to 16 slots.
vocoder_sample_shares
        data 512, 256, 170, 128, 102, 85, 73, 64, 56, 51, 46, 42, 39, 36, 34, 32

; Works out the length of a voiced period, and the size of its pulse.
; Out: A1 = its samples.  Destroys: A0, A0~, A1~, MR, PH, SV.
vocoder_place_pulse
        mov mr, VOCODER_FULL_JITTER
        mulr *vocoder_now + VOCODER_JITTER
        mov a0, ph
        mov mr, a0
        mulr *vocoder_noise
        mov a0, *vocoder_now + VOCODER_PERIOD
        add a0, a0, ph
        sub a0, a0, *vocoder_pitch_shift
        call vocoder_limit_period
        shrac a0~, a0
        mov *vocoder_scratch, a0~       ; the logarithm of the period's root

        call vocoder_exp2
        add a0, a0, *vocoder_phase
        mov sv, 16 - VOCODER_PERIOD_BITS
        shl a0
        mov a1, ph
        andb a0, (1 << VOCODER_PERIOD_BITS) - 1
        mov *vocoder_next_phase, a0

        mov a0, VOCODER_LOG_HEIGHT
        add a0, a0, *vocoder_scratch
        call vocoder_exp2
        mov *vocoder_height, a0
        mov a0, VOCODER_LOG_OFFSET
        sub a0, a0, *vocoder_scratch
        call vocoder_exp2
        mov *vocoder_offset, a0
        ret
