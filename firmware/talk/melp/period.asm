; What MELP does once a pitch period: it lays down a pulse, and renews its filters.
; All routines need FM = 1.

; The chip could not renew the filters for every period of a high voice, so they last this many samples at least.
MELP_FILTER_LIFE        equ 32

; The bandwidth factors of the enhancement filter, Q15.
MELP_ZERO_DECAY         equ 16384
MELP_POLE_DECAY         equ 22938

; Destroys: everything but A3 and A3~.
melp_start_period
        call melp_add_pulse
        mov a0, *melp_filter_life
        jg melp_filters_ready
        call melp_set_envelope_taps
        call melp_set_mixing_taps
        movb a0, MELP_FILTER_LIFE
melp_filters_ready
        sub a0, a0, *vocoder_period_left
        mov *melp_filter_life, a0
        ret

; Adds a dispersed pulse to the samples to come, where the tail of the last one may still lie.
; Destroys: A0, A1, A1~, R0, R4, MR, PH, DP.
melp_add_pulse
        mov a1, melp_pulses
        movb mr, MELP_PULSE_TAPS / 2    ; FM doubles it
        mulapl a1, *vocoder_phase
        mov r0, *melp_slide
        add r0, melp_lines + MELP_PULSES_TO_COME
        mov mr, *vocoder_height
        movb r4, MELP_PULSE_TAPS
melp_add_next_tap
        mov a1~, *a1
        addb a1, 1
        mul a1~
        mov a0, *r0
        add a0, a0, ph
        mov *r0++, a0
        subb r4, 1
        jrnz melp_add_next_tap
        ret

; Sets the synthesis filter 1 / A(z) with its gain, and the enhancement filter A(z / zeros) / A(z / poles).
; The mixing taps serve as a work area. Falls into melp_set_decayed_taps.  Destroys: all but A3, A3~.
melp_set_envelope_taps
        rfm
        mov r0, vocoder_now + VOCODER_ANGLES
        movb r5, 2 * MELP_ORDER
        mov r2, melp_taps + MELP_SPEECH_LINE
        mov r3, melp_taps + MELP_NOISE_LINE
        call lsf_to_predictor
        mov ap2, VOCODER_HIGH_WORD
        sfm
        mov a0, *vocoder_now + VOCODER_GAIN
        call vocoder_exp2
        mov *melp_taps + MELP_ENHANCED_LINE - 2, a0
        mov a0, 1 << FILTER_FRACTION_BITS
        mov *melp_taps + MELP_NOISE_LINE - 2, a0

        mov a0, MELP_POLE_DECAY
        mov a0~, a0
        movb r5, MELP_ENHANCED_LINE
        call melp_set_decayed_taps
        mov a0, -MELP_ZERO_DECAY
        negac a0~, a0
        movb r5, MELP_MIXED_LINE

; Copies the predictor with its newest tap times a factor, and each older one times a further decay.
; In: A0 = the factor, A0~ = the decay, R5 = the line whose taps are set.  Destroys: A0, R0, R4, MR, PH.
melp_set_decayed_taps
        mov r0, melp_taps + 2 * (MELP_ORDER - 1)
        movb r4, MELP_ORDER
melp_decay_next_tap
        mov mr, a0
        mulr *r0
        mov *r0+r5, ph
        mul a0~
        mov a0, ph
        subb r0, 2
        subb r4, 1
        jrnz melp_decay_next_tap
        ret

; A band of strength v gets noise of strength 1 - v^4, which keeps the power of the mix nearly constant.
; Falls into melp_sum_bands.  Destroys: R1, R5, and what that does.
melp_set_mixing_taps
        mov r0, vocoder_now + VOCODER_FLAGS
        mov r1, melp_noise_strengths
        movb r4, MELP_BANDS
melp_next_band
        mov mr, *r0
        mulr *r0++
        mov a0, ph
        mov mr, a0
        mul a0
        mov a0, VOCODER_FULL_STRENGTH
        sub a0, a0, ph
        mov *r1++, a0
        subb r4, 1
        jrnz melp_next_band

        mov r5, melp_noise_strengths
        mov r2, melp_taps + MELP_NOISE_LINE
        mov r3, melp_taps + MELP_PULSE_LINE - 2
        call melp_sum_bands
        mov r5, vocoder_now + VOCODER_FLAGS
        mov r2, melp_taps + MELP_PULSE_LINE
        mov r3, melp_taps + MELP_PULSES_TO_COME - 2

; Sums the band-pass filters, each at its strength, from both ends to the middle.
; In: R5 = the strengths, R2 = the first tap, R3 = the last.  Destroys: A0, A1, A2, R0, R2-R4, MR, PH, DP.
melp_sum_bands
        mov a0, melp_band_taps
        mov a0, *a0
        mov mr, a0                      ; each FIRK leaves MR and DP ready for the next row
        movb r4, (MELP_MIXING_TAPS + 1) / 2
melp_sum_next_tap
        zacs a1
        mov r0, r5
        rpt MELP_BANDS - 2
        firk a1, *r0++
        mov *r2++, a2
        mov *r3--, a2
        subb r4, 1
        jrnz melp_sum_next_tap
        ret
