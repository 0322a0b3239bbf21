; The pitch filter and the pulses of CELP, the twin of src/speech/celp/stream.ts and excitation.ts.
; These routines destroy A0, A1, A2 and their offset accumulators.

CELP_SAME_LAG           equ CELP_LAG_STEPS / 2
CELP_ONE_THIRD          equ 0x10000 / CELP_LAG_PHASES + 1 ; Q16, rounded up

; Reads the pitch filter's gain and, unless that is zero, its lag and band.
celp_read_pitch
        mov a1, celp_pitch_gain_trees
        movb a2, CELP_PITCH_GAINS
        mov mr, *celp_pitch_gain
        call celp_read_in_context
        mov mr, *celp_pitch_gain        ; the last gain is the lag's context too
        mov *celp_pitch_gain, a2
        jz celp_pitch_read

        call celp_read_lag
        mov *celp_lag, a2
        mov a1, celp_band_trees
        movb a2, CELP_PITCH_BANDS
        mov mr, *celp_pitch_gain
        call celp_read_in_context
        mov *celp_band, a2
celp_pitch_read
        ret

; Reads a lag, as a step or whole.  In: MR = the context.  Out: A2 = the lag.
celp_read_lag
        mov a1, celp_lag_step_trees
        movb a2, CELP_LAG_STEPS
        call celp_read_in_context
        jz celp_read_whole_lag
        add a2, a2, *celp_lag
        subb a2, CELP_SAME_LAG
        and a2, a2, CELP_LAGS - 1
        ret
celp_read_whole_lag
        mov a1, celp_coarse_lag_trees
        movb a2, CELP_LAGS >> CELP_FINE_LAG_BITS
        call range_symbol
        movb a1, CELP_FINE_LAG_BITS
        jmp range_plain

; Scales the filter of the lag's phase and band by the gain.
; Out: R2 = the sample under its first tap.  Destroys: R0.
celp_make_pitch_filter
        mov mr, CELP_ONE_THIRD
        mul *celp_lag
        mov a0, ph                      ; whole samples
        mov a1, *celp_lag
        mov mr, CELP_LAG_PHASES
        mov a1~, ph
        mulspl a1, a1~                  ; the phase
        mulapl a1, *celp_band
        mov mr, CELP_PITCH_TAPS
        multpl a1, a1
        add a1, a1, celp_pitch_filters

        shlac a0, a0
        mov a0~, celp_excitation - 2 * (CELP_MIN_LAG + CELP_PITCH_TAPS / 2)
        sub a0, a0~, a0
        mov r0, celp_pitch_taps
        mov *r0, a0                     ; an accumulator reaches a register only through RAM
        mov r2, *r0

        mov a0, *celp_pitch_gain
        add a0, a0, celp_pitch_gains
        mov a0, *a0
        mov mr, a0
celp_scale_next_tap
        mov a1~, *a1
        mul a1~                         ; Q13 times Q15 leaves Q12
        mov *r0++, ph
        addb a1, 1
        cmp r0, celp_pitch_taps + 2 * CELP_PITCH_TAPS
        jrnz celp_scale_next_tap
        ret

; Reads how many pulses the subframe has and, unless there are none, their level.
; Out: A1~ = one past the reciprocal that the first decision on a pulse needs.
celp_read_density
        mov a1, celp_density_trees
        movb a2, CELP_DENSITIES
        mov mr, *celp_density
        call celp_read_in_context
        mov *celp_density, a2
        add a2, a2, celp_pulse_counts
        mov a2, *a2
        mov *celp_pulses_left, a2
        jz celp_density_read

        mov a1, celp_level_step_trees
        movb a2, CELP_LEVELS
        mov mr, *celp_density
        call celp_read_in_context
        add a2, a2, *celp_level
        andb a2, CELP_LEVELS - 1
        mov *celp_level, a2
        add a2, a2, celp_amplitudes
        mov *celp_pulse_amplitude, *a2
        mov a1, celp_reciprocals - 2 + CELP_SUBFRAME
        add a1~, a1, *celp_pulses_left
celp_density_read
        ret

; Reads the pulses on the next sample. Each decision either puts one more here or moves on, at the
; odds that make every way to spread them equally likely. The last sample takes all that are left.
; Either way, pulses + later samples falls by one, so A1~ just walks down the reciprocals.
; In: R6 = the later samples.  Out: A2 = the sum of the pulses, with its sign.
celp_read_pulse
        zac a2
        mov a1, *celp_pulses_left
        jz celp_pulse_read
celp_weigh_pulse
        jrzp celp_add_pulse, r6
        sub a1~, a1~, 1
        mov ph, a1~
        mov a0, ph
        mov a0, *a0
        mov mr, a1
        multpl a0, a0                   ; pulses / (pulses + later samples)
        call range_decision
        jtf1 celp_read_sign
celp_add_pulse
        sovm
        add a2, a2, *celp_pulse_amplitude
        rovm
        subb a1, 1
        jnz celp_weigh_pulse
celp_read_sign
        cmp a1, *celp_pulses_left
        jz celp_pulse_read
        mov *celp_pulses_left, a1
        call range_even_decision
        jntf1 celp_pulse_read
        negac a2, a2
celp_pulse_read
        ret
