; Music: eight voices of two-operator FM, played from a list of notes (docs/reference/coders.md).

FM_TICK_SAMPLES         equ 32
FM_GAIN_BITS            equ 15
FM_SINE_INDEX_BITS      equ 7
FM_INSTRUMENT_WORDS     equ 8           ; the ratio, the attack's length, and two envelopes
FM_SHAPE_WORDS          equ 3           ; an envelope: attack, decay, sustain

        .overlay talk_overlay
fm_voices               resb FM_VOICES * FM_VOICE_BYTES
fm_gain                 resw 1          ; Q12
fm_wait                 resw 1          ; ticks until the next note
fm_scratch              resw 1
        .endoverlay
FM_VOICES_END           equ fm_voices + FM_VOICES * FM_VOICE_BYTES

; Plays the tune. R3 = samples left in the tick.
fm_decode
        movb a0, FM_GAIN_BITS
        call get_bits
        mov *fm_gain, a0
        call fm_read_count
        mov *fm_wait, a0
fm_next_tick
        movb a0, FM_TICK_SAMPLES
        call take_samples
        jz fm_done
        mov *fm_scratch, a0
        mov r3, *fm_scratch
        call fm_start_notes
        call fm_shape_voices
fm_next_sample
        call fm_mix
        call put_sample
        subb r3, 1
        jrne fm_next_sample
        jmp fm_next_tick
fm_done
        ret

; Out: A0 = the next sample.  Destroys: A0~, A1, R6, MR, PH, SV, DP.
fm_mix
        zac a1
        mov sv, FM_SINE_INDEX_BITS
        mov r6, fm_voices
fm_mix_voice
        mov a0, *r6 + FM_CARRIER + FM_SLOPE
        or a0, *r6 + FM_CARRIER + FM_LEVEL
        jz fm_mix_next                  ; a silent voice lets the chip sleep longer
        zac a0~
        call fm_oscillate
        mov a0~, ph
        movb mr, 16
        multpl a0~, a0~                 ; at its highest level the modulator swings the phase by a cycle
        addb r6, FM_CARRIER
        call fm_oscillate
        add a1, a1, ph
        subb r6, FM_CARRIER
fm_mix_next
        addb r6, FM_VOICE_BYTES
        cmp r6, FM_VOICES_END
        jrne fm_mix_voice
        mov mr, *fm_gain
        mul a1
        mov a0, ph
        movb mr, 16
        multpl a0, a0
        ret

; Moves an operator on by a sample.
; In: R6 = the operator, A0~ = an offset to its phase, SV = FM_SINE_INDEX_BITS.
; Out: PH = its output, within 4,096 of zero.  Destroys: A0, A0~, MR, DP.
fm_oscillate
        mov a0, *r6 + FM_PHASE
        add a0, a0, *r6 + FM_STEP
        mov *r6 + FM_PHASE, a0
        add a0, a0~, a0
        shltpl a0, a0                   ; PH = the table's signed index, A0 = the way to the next entry
        movu mr, a0
        mov a0, ph
        add a0, a0, fm_sine + 64
        mov a0~, *a0
        addb a0, 1
        mov a0, *a0
        sub a0, a0, a0~
        mul a0
        add a0~, a0~, ph
        mov a0, *r6 + FM_LEVEL
        add a0, a0, *r6 + FM_SLOPE
        mov *r6 + FM_LEVEL, a0
        mov mr, a0
        mul a0~
        ret

; Sets the slopes of every operator for this tick.
; Destroys: A0, A0~, A2, A2~, A3, R6, TF1, TF2, MR, PH, DP.
fm_shape_voices
        mov r6, fm_voices
fm_shape_voice
        mov a0, *r6 + FM_GATE
        mov tf1, nz
        jz fm_gate_counted
        subb a0, 1
        mov *r6 + FM_GATE, a0
fm_gate_counted
        mov a0, *r6 + FM_ATTACK
        mov tf2, nz
        jz fm_attack_counted
        subb a0, 1
        mov *r6 + FM_ATTACK, a0
fm_attack_counted
        mov a2, *r6 + FM_SHAPES
        mov a3, *r6 + FM_RELEASE
        call fm_shape_operator
        call fm_shape_operator
        addb r6, FM_VOICE_BYTES - 2 * FM_OPERATOR_BYTES
        cmp r6, FM_VOICES_END
        jrne fm_shape_voice
        ret

; Moves an envelope towards the goal of its stage, and sets the slope that follows it.
; In: R6 = the operator, A2 = its shape, A3 = its release, TF1 = the note is held, TF2 = it is in its attack.
; Out: R6 and A2 = those of the next operator.  Destroys: A0, A0~, A2~, MR, PH, DP.
fm_shape_operator
        zac a0~                         ; the goal
        movu mr, a3                     ; the share of the way that remains after a tick
        jntf1 fm_approach
        mov a0~, *r6 + FM_PEAK
        mov a2~, a2
        jtf2 fm_read_retention
        add a2~, a2, 2
        mov a2~, *a2~
        movu mr, a2~
        mul a0~
        mov a0~, ph
        add a2~, a2, 1
fm_read_retention
        mov a2~, *a2~
        movu mr, a2~
fm_approach
        mov a0, *r6 + FM_ENVELOPE
        sub a0, a0, a0~
        multpl a0, a0                   ; rounds down, so that a decay does arrive
        add a0, a0~, ph
        mov *r6 + FM_ENVELOPE, a0
        and a0, a0, -FM_TICK_SAMPLES    ; the slope is then exact, and a note ends at zero
        sub a0, a0, *r6 + FM_LEVEL
        mov mr, 0x10000 / FM_TICK_SAMPLES
        mul a0
        mov *r6 + FM_SLOPE, ph
        addb a2, FM_SHAPE_WORDS
        addb r6, FM_OPERATOR_BYTES
        ret

; Starts the notes that are due, and counts the tick. Zeros past a damaged stream would start notes without end.
; Destroys: A0, A0~, A1, A2, R0, R2, R6, MR, PH, SV, DP.
fm_start_notes
        movb r2, 2 * FM_VOICES
fm_test_wait
        mov a0, *fm_wait
        jnz fm_count_wait
        jrzp fm_wait_counted, r2--
        call fm_start_note
        call fm_read_count
        mov *fm_wait, a0
        jmp fm_test_wait
fm_count_wait
        subb a0, 1
        mov *fm_wait, a0
fm_wait_counted
        ret

; Reads a note into its voice, which starts from silence.
; Destroys: A0, A0~, A1, A2, R0, R6, MR, PH, SV, DP.
fm_start_note
        movb a0, 3                      ; the voice
        call get_bits
        movb mr, FM_VOICE_BYTES
        multpl a0, a0
        add a0, a0, fm_voices
        mov *fm_scratch, a0
        mov r6, *fm_scratch
        mov r0, *fm_scratch
        zac a0
        rpt 2 * FM_OPERATOR_BYTES / 2 - 2
        mov *r0++, a0

        movb a0, 3                      ; the instrument
        call get_bits
        mov ph, a0
        mov a2, ph
        movb mr, FM_INSTRUMENT_WORDS
        multpl a2, a2
        add a2, a2, fm_instruments

        movb a0, 3                      ; the octave
        call get_bits
        mov *fm_scratch, a0
        movb a0, 9                      ; the fraction
        call get_bits
        add a0, a0, 512
        mov sv, 6
        shltpl a0, a0
        movu mr, a0
        mov sv, *fm_scratch
        mov a0, 256
        shltpl a0, a0
        rxm
        multpl a0, a0                   ; PH = (512 + fraction) * 2^octave / 4
        sxm
        mov a0, ph
        mov *r6 + FM_CARRIER + FM_STEP, a0

        mov *fm_scratch, *a2            ; the modulator's ratio, in halves
        mov mr, a0
        shrac a0~, a0
        mov a0, *fm_scratch
        shrac a0, a0
        jc fm_half_known
        zac a0~
fm_half_known
        mulapl a0~, a0
        mov *r6 + FM_MODULATOR + FM_STEP, a0~
        addb a2, 1
        mov *r6 + FM_ATTACK, *a2
        addb a2, 1
        mov *r6 + FM_SHAPES, a2

        movb a0, 4                      ; the depth
        movb a1, 128
        call fm_read_square
        mov *r6 + FM_MODULATOR + FM_PEAK, a1
        movb a0, 5                      ; the level
        movb a1, 32
        call fm_read_square
        mov *r6 + FM_CARRIER + FM_PEAK, a1
        movb a0, 2                      ; the release
        call get_bits
        add a0, a0, fm_releases
        mov *r6 + FM_RELEASE, *a0
        call fm_read_count
        mov *r6 + FM_GATE, a0
        ret

; In: A0 = a field's width, A1 = a factor.  Out: A1 = the factor times the field's square.
; Destroys: A0, A0~, MR, PH, SV, DP.
fm_read_square
        call get_bits
        mov mr, a0
        multpl a1, a1
        multpl a1, a1
        ret

; Out: A0 = a count of ticks.  Destroys: A0~, PH, SV, DP.
fm_read_count
        movb a0, 2
        call get_bits
        add a0, a0, fm_count_widths
        mov a0, *a0
        jmp get_bits

        include "tables.generated.asm"
