; The start and end of a FIR with Q12 coefficients: the twin of filterTaps in src/speech/dsp/fixed.ts.

#IFNDEF FILTER_FRACTION_BITS

FILTER_FRACTION_BITS    equ 12
FILTER_HIGH_LIMIT       equ 0x8000 >> (16 - FILTER_FRACTION_BITS)

; The 32-bit string from which a sum starts, so that it ends up rounded.
filter_rounding
        data 1 << (FILTER_FRACTION_BITS - 1), 0

; Drops the fraction of a sum, and limits the rest to a word.
; In: the string at A1 = the sum; AP2 = AP1 + 1, STR = 0, XM = 1.
; Out: A2 = the word.  Destroys: A1, the accumulator above A2, PH, SV.
filter_result
        cmp a2, FILTER_HIGH_LIMIT
        jge filter_too_high
        cmp a2, -FILTER_HIGH_LIMIT
        jl filter_too_low
        mov sv, 16 - FILTER_FRACTION_BITS
        shltpls a1, a1
        ret
filter_too_high
        mov a2, 0x7FFF
        ret
filter_too_low
        mov a2, -0x8000
        ret

#ENDIF
