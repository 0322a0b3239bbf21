; 4-bit ADPCM. A code is a sign and a magnitude: the sample's distance from a prediction, in steps. The step and the
; four weights of the predictor adapt to the codes, so the stream holds nothing else.

ADPCM_BITS              equ 4
ADPCM_BLOCK_SAMPLES     equ 96          ; the first block's codes lack their lowest bit
ADPCM_TAPS              equ 4
ADPCM_MIN_STEP          equ 18
ADPCM_MAX_STEP          equ 16000
ADPCM_FIRST_WEIGHT      equ 7373        ; Q13
ADPCM_LEARNING_RATE     equ 512         ; Q15
ADPCM_LEAK              equ 16          ; Q15

; Byte offsets from R6
ADPCM_STEP              equ 0
ADPCM_NUDGE             equ ADPCM_STEP + 2              ; Q13: what this code adds to a weight or takes from it
ADPCM_WIDTH             equ ADPCM_NUDGE + 2             ; bits in a code
ADPCM_COUNT             equ ADPCM_WIDTH + 2             ; samples in this block
ADPCM_TAP_PAIRS         equ ADPCM_COUNT + 2             ; a past sample and its weight (Q13), newest first

; Plays the open stream.  Destroys: A0, A0~, A1, A2, R0, R3, R4, MR, PH, SV, DP and the modes.
; Throughout: A1 = a quarter of the predicted sample, R3 = samples left in the block.
adpcm_decode
        sfm
        sovm
        movb a0, ADPCM_MIN_STEP
        mov *r6 + ADPCM_STEP, a0
        mov a0, ADPCM_FIRST_WEIGHT
        mov *r6 + ADPCM_TAP_PAIRS + 2, a0
        zac a1
        movb a0, ADPCM_BITS - 1

adpcm_next_block
        mov *r6 + ADPCM_WIDTH, a0
        movb a0, ADPCM_BLOCK_SAMPLES
        call take_samples
        jz adpcm_done
        mov *r6 + ADPCM_COUNT, a0
        mov r3, *r6 + ADPCM_COUNT

adpcm_next_sample
        mov a0, *r6 + ADPCM_WIDTH
        call get_bits
        mov a2, *r6 + ADPCM_WIDTH
        cmpb a2, ADPCM_BITS
        jz adpcm_code_known
        shlac a0, a0
adpcm_code_known
        add a0~, a0, adpcm_levels
        mov a0~, *a0~
        mov mr, *r6 + ADPCM_STEP
        mul a0~
        add a1, a1, ph

        andb a0, 7                      ; the step grows or shrinks with the magnitude
        add a0, a0, adpcm_growths
        mov a0, *a0
        mul a0
        mov a0, *r6 + ADPCM_STEP
        add a0, a0, ph
        cmpb a0, ADPCM_MIN_STEP
        jge adpcm_step_not_small
        movb a0, ADPCM_MIN_STEP
adpcm_step_not_small
        cmp a0, ADPCM_MAX_STEP
        jle adpcm_step_known
        mov a0, ADPCM_MAX_STEP
adpcm_step_known
        mov *r6 + ADPCM_STEP, a0
        mov mr, ADPCM_LEARNING_RATE
        mul a0~
        mov *r6 + ADPCM_NUDGE, ph

        mov ph, a1
        mov a0, ph
        add a0, a0, ph                  ; the sample is four times that, saturating
        mov a0~, a0
        add a0~, a0~, a0

; Moves each weight the way that would have made the error smaller, ages the past samples and predicts the next.
; A0~ = the sample that enters this tap, A0 = the one that leaves it.
        zac a1
        mov r0, talk_overlay + ADPCM_TAP_PAIRS
        movb r4, 2 * (ADPCM_TAPS - 1)
adpcm_next_tap
        mov a0, *r0
        mov *r0++, a0~
        js adpcm_weight_down
        mov a2, *r6 + ADPCM_NUDGE
adpcm_nudge_known
        movb mr, ADPCM_LEAK
        mulr *r0
        sub a2, a2, ph
        add a2, a2, *r0
        mov *r0++, a2
        mov mr, a2
        mul a0~
        add a1, a1, ph
        mov a0~, a0
        jrnzp adpcm_next_tap, r4--

        mov a0, *r6 + ADPCM_TAP_PAIRS
        call put_sample
        subb r3, 1
        jrne adpcm_next_sample
        movb a0, ADPCM_BITS
        jmp adpcm_next_block

adpcm_weight_down
        mov a2, *r6 + ADPCM_NUDGE
        negac a2, a2
        jmp adpcm_nudge_known

adpcm_done
        ret

; By code: the distance in steps, Q13.
adpcm_levels
        data 1024, 3113, 5407, 7864, 10732, 14746, 21463, 31949
        data -1024, -3113, -5407, -7864, -10732, -14746, -21463, -31949

; By magnitude: the share by which the step grows, Q15.
adpcm_growths
        data -918, -918, -492, 0, 2294, 5571, 16384, 29491
