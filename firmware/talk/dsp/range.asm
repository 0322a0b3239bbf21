; A binary range decoder, the twin of src/speech/dsp/range-coder.ts.
;
; A probability is that of a 0, in unsigned Q16. The state lives in two accumulators, which the
; caller leaves alone: A3 is the range, 0x4000 to 0x7FFF, and A3~ where the stream's value lies in it.
; All routines need XM = 1 and FM = OM = 0, and destroy A0, A0~, MR, UM, PH, SV, DP and TF1.

#IFNDEF RANGE_BITS

RANGE_BITS      EQU     14
RANGE_MIN       EQU     0x4000
RANGE_EVEN_ODDS EQU     0x8000

; Opens the stream.
range_start
        MOVB    A0, RANGE_BITS
        CALL    get_bits
        MOV     PH, A0
        MOV     A3~, PH
        MOV     A3, RANGE_MIN
        RET

; Reads a decision at even odds.
; Out: TF1 = the decision.
range_even_decision
        MOV     A0, RANGE_EVEN_ODDS

; Reads a decision.
; In: A0 = its probability.  Out: TF1 = the decision.
range_decision
        MOVU    MR, A0
        MUL     A3                      ; PH = the part of the range that means 0
        SUB     A3~, A3~, PH
        MOV     TF1, NS
        JNS     range_upper_part
        ADD     A3~, A3~, PH
        MOV     A3, PH
        CMP     A3, RANGE_MIN
        JL      range_widen
        RET
range_upper_part
        SUB     A3, A3, PH
        CMP     A3, RANGE_MIN
        JL      range_widen
        RET
range_widen
        ZAC     A0
range_double
        ADDB    A0, 1
        SHLAC   A3~, A3~
        SHLAC   A3, A3
        CMP     A3, RANGE_MIN
        JL      range_double
        CALL    get_bits
        MOV     PH, A0
        ADD     A3~, A3~, PH
        RET

; Reads a symbol by walking a tree of probabilities: the root is its word 1, and the children of
; node n are 2n and 2n + 1.
; In: A1 = the tree's ROM address, A2 = its number of symbols, a power of two.
; Out: A2 = the symbol, with ZF set by it; A1 = the address after the tree.  Destroys: A2~.
range_symbol
        MOV     A2~, 1
range_next_node
        MOV     PH, A1
        MOV     A0, PH
        MOV     PH, A2~
        ADD     A0, A0, PH
        MOV     A0, *A0
        CALL    range_decision
        SHLAC   A2~, A2~
        JNTF1   range_node_chosen
        ADD     A2~, A2~, 1
range_node_chosen
        CMP     A2~, A2
        JL      range_next_node
        MOV     PH, A2
        ADD     A1, A1, PH
        SUB     A2, A2~, A2
        RET

; Reads bits at even odds, and shifts them into A2 from below.
; In: A1 = how many, at least 1; A2 = the bits above them.  Out: A2.  Destroys: A1.
range_plain
        CALL    range_even_decision
        SHLAC   A2, A2
        JNTF1   range_plain_counted
        ADDB    A2, 1
range_plain_counted
        SUBB    A1, 1
        JNZ     range_plain
        RET

#ENDIF
