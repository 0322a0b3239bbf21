; Reads the fields of a frame, the twin of src/speech/vocoder/fields.ts.
; All routines need FM = 0, and destroy A0, A0~, A1, A2, A2~, MR, PH, SV, DP and TF1.

VOCODER_COUNT_ODDS      equ 4           ; the odds in the context of a count
VOCODER_LONG_FRAME      equ 4           ; slots
VOCODER_ACTIVITY_LEVELS equ 3
VOCODER_BUSY            equ 10          ; the activities at which the second and the third level start
VOCODER_VERY_BUSY       equ 22

; Where each field's contexts start among the odds.
VOCODER_ODDS_FLAG       equ 0
VOCODER_ODDS_PAUSE      equ VOCODER_ODDS_FLAG + 4 * VOCODER_MAX_FLAGS
VOCODER_ODDS_GOES_ON    equ VOCODER_ODDS_PAUSE + 1
VOCODER_ODDS_LENGTH     equ VOCODER_ODDS_GOES_ON + VOCODER_STEP_SIZES
VOCODER_ODDS_STEP       equ VOCODER_ODDS_LENGTH + VOCODER_STEP_SIZES * VOCODER_COUNT_ODDS
VOCODER_ODDS_PITCH      equ VOCODER_ODDS_STEP + 2 * VOCODER_STEP_SIZES * VOCODER_COUNT_ODDS
VOCODER_ODDS_CHANGE     equ VOCODER_ODDS_PITCH + 3 * VOCODER_COUNT_ODDS

; Reads a decision.
; In: A0 = the number of its odds.  Out: TF1 = the decision.  Keeps A1, A2 and A2~.
vocoder_decide
        shrac a0, a0
        mov tf1, c
        add a0, a0, *vocoder_odds
        mov a0, *a0
        jntf1 vocoder_odds_in_high_byte
        mov sv, 8
        shltpl a0, a0
vocoder_odds_in_high_byte
        and a0, a0, 0xFF00
        jmp range_decision

; Counts the zeros before a one, up to a limit.
; In: A1 = the context, A2 = the limit.  Out: A2 = A2~ = the count, with ZF.
vocoder_read_count
        zac a2~
vocoder_count_on
        mov ph, a1
        mov a0, ph
        call vocoder_decide
        jtf1 vocoder_counted
        add a2~, a2~, 1
        cmp a2~, VOCODER_COUNT_ODDS
        jge vocoder_odds_shared
        addb a1, 1
vocoder_odds_shared
        cmp a2~, a2
        jl vocoder_count_on
vocoder_counted
        mov a2, a2~
        ret

; Reads a count and, unless it is zero, a sign.
; In: A1 = the context, A2 = the limit.  Out: A2 = the value, A2~ = its size.
vocoder_read_signed
        call vocoder_read_count
        jz vocoder_sign_known
        call range_even_decision
        jntf1 vocoder_sign_known
        negac a2, a2
vocoder_sign_known
        ret

; Out: vocoder_slots.
vocoder_read_length
        movb a1, VOCODER_ODDS_LENGTH
        movb mr, VOCODER_COUNT_ODDS
        mulapl a1, *vocoder_step
        movb a2, VOCODER_MAX_SLOTS - 1
        call vocoder_read_count
        addb a2, 1
        mov *vocoder_slots, a2
        ret

; Reads the flags of vocoder_to, which start at zero. An unvoiced knot has only the first.
; A flag's odds go by the same flag of the last knot (bit 1), and the flag below it (bit 0).
; Destroys: R0, R4.
vocoder_read_flags
        mov r0, vocoder_from + VOCODER_FLAGS
        mov r4, *vocoder_flag_count
        movb a1, VOCODER_ODDS_FLAG
vocoder_next_flag
        mov a0, *r0++
        andb a0, 2
        mov ph, a1
        add a0, a0, ph
        call vocoder_decide
        orb a1, 3
        addb a1, 1
        jntf1 vocoder_flag_clear
        addb a1, 1
        mov a0, VOCODER_FULL_STRENGTH
        mov *r0+2*(VOCODER_KNOT_WORDS-1), a0
vocoder_flag_clear
        mov a0, *vocoder_to + VOCODER_FLAGS
        jz vocoder_flags_read
        subb r4, 1
        jrnz vocoder_next_flag
vocoder_flags_read
        ret

; Out: A2 = the change of pitch, in steps.
vocoder_read_pitch_change
        movb a2, VOCODER_MAX_PITCH_CHANGE
        movb a1, VOCODER_ODDS_PITCH
        mov a0, *vocoder_from + VOCODER_FLAGS
        jz vocoder_read_signed
        addb a1, VOCODER_COUNT_ODDS
        mov a0, *vocoder_slots
        cmpb a0, VOCODER_LONG_FRAME
        jl vocoder_read_signed
        addb a1, VOCODER_COUNT_ODDS
        jmp vocoder_read_signed

; Out: A2 = vocoder_step.
vocoder_read_step
        mov a1, *vocoder_to + VOCODER_FLAGS
        andb a1, VOCODER_COUNT_ODDS     ; a voiced knot has the second context of each pair
        addb a1, VOCODER_ODDS_STEP
        movb mr, 2 * VOCODER_COUNT_ODDS
        mulapl a1, *vocoder_step
        movb a2, VOCODER_STEP_SIZES - 1
        call vocoder_read_count
        mov *vocoder_step, a2
        ret

; Reads the change of each component, and adds it. The odds go by the component, the step, and the
; activity: a fading sum of the sizes of the changes so far, kept in vocoder_scratch.
; Destroys: A1~, R0, R4.
vocoder_read_changes
        movb a1, VOCODER_ODDS_CHANGE
        movb mr, VOCODER_ACTIVITY_LEVELS * VOCODER_COUNT_ODDS
        mulapl a1, *vocoder_step
        mov a1~, a1
        mov r0, vocoder_components
        mov r4, *vocoder_envelope_words
        zac a0
vocoder_next_change
        mov *vocoder_scratch, a0
        mov a1, a1~
        cmpb a0, VOCODER_BUSY
        jl vocoder_activity_known
        addb a1, VOCODER_COUNT_ODDS
        cmpb a0, VOCODER_VERY_BUSY
        jl vocoder_activity_known
        addb a1, VOCODER_COUNT_ODDS
vocoder_activity_known
        movb a2, VOCODER_MAX_CHANGE
        call vocoder_read_signed

        mov mr, a2
        mov a0, *vocoder_steps
        add a0, a0, *vocoder_step
        mov a0~, *a0
        mov a0, *r0
        mulapl a0, a0~
        mov *r0++, a0

        mov a0, *vocoder_scratch
        shrac a0~, a0
        shrac a0~, a0~
        sub a0, a0, a0~
        mov ph, a2~
        rpt 4 - 2
        add a0, a0, ph
        add a1~, a1~, VOCODER_STEP_SIZES * VOCODER_ACTIVITY_LEVELS * VOCODER_COUNT_ODDS
        subb r4, 1
        jrnz vocoder_next_change
        ret
