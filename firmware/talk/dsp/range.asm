; A binary range decoder, the twin of src/speech/dsp/range-coder.ts.
;
; A probability is that of a 0, in unsigned Q16. The state lives in two accumulators, which the
; caller leaves alone: A3 is the range, 0x4000 to 0x7FFF, and A3~ where the stream's value lies in it.
; All routines need XM = 1 and FM = OM = 0, and destroy A0, A0~, MR, UM, PH, SV, DP and TF1.

#IFNDEF RANGE_BITS

RANGE_BITS              equ 14
RANGE_MIN               equ 0x4000
RANGE_EVEN_ODDS         equ 0x8000

; Opens the stream.  Out: A3, A3~.
range_start
        movb a0, RANGE_BITS
        call get_bits
        mov ph, a0
        mov a3~, ph
        mov a3, RANGE_MIN
        ret

; Reads a decision at even odds.  Out: TF1 = the decision.  Falls into range_decision.
range_even_decision
        mov a0, RANGE_EVEN_ODDS

; Reads a decision.
; In: A0 = its probability.  Out: TF1 = the decision.
range_decision
        movu mr, a0
        mul a3                          ; PH = the part of the range that means 0
        sub a3~, a3~, ph
        mov tf1, ns
        jns range_upper_part
        add a3~, a3~, ph
        mov a3, ph
        cmp a3, RANGE_MIN
        jl range_widen
        ret
range_upper_part
        sub a3, a3, ph
        cmp a3, RANGE_MIN
        jl range_widen
        ret
range_widen
        zac a0
range_double
        addb a0, 1
        shlac a3~, a3~
        shlac a3, a3
        cmp a3, RANGE_MIN
        jl range_double
        call get_bits
        mov ph, a0
        add a3~, a3~, ph
        ret

; Reads a symbol by walking a tree of probabilities: the root is its word 1, and the children of
; node n are 2n and 2n + 1.
; In: A1 = the tree's ROM address, A2 = its number of symbols, a power of two.
; Out: A2 = the symbol, with ZF set by it; A1 = the address after the tree.  Destroys: A2~.
range_symbol
        mov a2~, 1
range_next_node
        mov ph, a1
        mov a0, ph
        mov ph, a2~
        add a0, a0, ph
        mov a0, *a0
        call range_decision
        shlac a2~, a2~
        jntf1 range_node_chosen
        add a2~, a2~, 1
range_node_chosen
        cmp a2~, a2
        jl range_next_node
        mov ph, a2
        add a1, a1, ph
        sub a2, a2~, a2
        ret

; Reads bits at even odds, and shifts them into A2 from below.
; In: A1 = how many, at least 1; A2 = the bits above them.  Out: A2.  Destroys: A1.
range_plain
        call range_even_decision
        shlac a2, a2
        jntf1 range_plain_counted
        addb a2, 1
range_plain_counted
        subb a1, 1
        jnz range_plain
        ret

#ENDIF
