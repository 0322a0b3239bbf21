; The twin of src/speech/vocoder/arithmetic.ts.

VOCODER_NOISE_MULTIPLIER equ 25173
VOCODER_NOISE_INCREMENT equ 13849

; 2^f is nearly 1 + f (c1 + f (c2 + f c3)). In Q14:
VOCODER_EXP2_C3         equ 1282
VOCODER_EXP2_C2         equ 3706
VOCODER_EXP2_C1         equ 11395
VOCODER_EXP2_ONE        equ 0x4000

; In: A0 = a power, in Q11, from 0 to VOCODER_LOG_MAX.  Out: A0 = 2 to that power, rounded down.
; Needs FM = 1.  Destroys: A0~, MR, PH, SV.
vocoder_exp2
        mov sv, 5
        shltpl a0~, a0
        mov a0, ph                      ; the whole part
        addb a0, 2                      ; from Q14 into PH
        mov sv, a0
        shrac a0~, a0~
        and a0~, a0~, 0x7FFF
        mov mr, a0~                     ; the fraction, Q15
        mov a0, VOCODER_EXP2_C3
        mul a0
        mov a0, VOCODER_EXP2_C2
        add a0, a0, ph
        mul a0
        mov a0, VOCODER_EXP2_C1
        add a0, a0, ph
        mul a0
        mov a0, VOCODER_EXP2_ONE
        add a0, a0, ph
        shl a0
        mov a0, ph
        ret

; In, out: A0 = the logarithm of a period.  Destroys: A1, A1~, PH.  Falls into vocoder_limit.
vocoder_limit_period
        mov a1, VOCODER_MIN_PERIOD
        mov a1~, VOCODER_MAX_PERIOD

; Brings A0 into the range from A1 to A1~.  Destroys: A1, PH.
vocoder_limit
        mov ph, a0
        sub a1, a1, ph
        jle vocoder_high_enough
        add a1, a1, ph
        jmp vocoder_limited
vocoder_high_enough
        mov a1, ph
        cmp a1, a1~
        jle vocoder_limited
        mov a1, a1~
vocoder_limited
        mov ph, a1
        mov a0, ph
        ret
