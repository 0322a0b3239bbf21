; Line spectral frequencies, the twin of src/speech/dsp/fixed-lsf.ts. A vector of them ascends
; from 0 to DSP_PI, and has an even order of up to 14.
; All routines need XM = 1 and FM = OM = 0.

#IFNDEF LSF_TERM

        include "cosine.asm"

; The two polynomials share the work area: for each power of 1/z, from the highest kept down
; to the power -1, a 32-bit Q20 term of the even one and then one of the odd one. In bytes:
LSF_ODD                 equ 4
LSF_TERM                equ 8
LSF_ONE_HIGH            equ 0x0010      ; the high word of 1.0

; Moves frequencies up, then down, until they lie a gap from each other, from 0 and from DSP_PI.
; In: R0 = the vector, R5 = its size in bytes, A0 = the gap.  Destroys: A0, R4, PH.
lsf_space
        mov ph, a0
        zac a0
        mov r4, r5
lsf_raise_next
        add a0, a0, ph
        cmp a0, *r0
        jge lsf_raised
        mov a0, *r0
lsf_raised
        mov *r0++, a0
        subb r4, 2
        jrnz lsf_raise_next

        mov a0, DSP_PI
        mov r4, r5
lsf_lower_next
        subb r0, 2
        sub a0, a0, ph
        cmp a0, *r0
        jle lsf_lowered
        mov a0, *r0
lsf_lowered
        mov *r0, a0
        subb r4, 2
        jrnz lsf_lower_next
        ret

; Turns spaced frequencies into a predictor: -a[order] to -a[1] in Q12, for the oldest sample first.
; In: R0 = the vector, R5 = its size in bytes, R2 = where the predictor goes (it may be R0),
;     R3 = a work area of 2 * order + 8 words; STR = 0.
; Out: AP0, AP1, AP2 = 0, 4, 8.  Destroys: AC4-AC6, AC20-AC22, R0-R5, MR, UM, PH, SV, DP.
lsf_to_predictor
        mov ap1, 4                      ; A1, A2 and A0 are the three words of a product
        mov ap2, 5
        mov ap0, 6
        call lsf_start_polynomials
        mov r1, r5
lsf_next_pair
        call lsf_multiply_in
        addb r3, LSF_ODD
        call lsf_multiply_in
        subb r3, LSF_ODD
        subb r1, 4
        jrnz lsf_next_pair

; A(z) is the mean of the even polynomial times 1 + 1/z and the odd one times 1 - 1/z. The first
; product is symmetric and the second antisymmetric, so each power gives a coefficient at both ends.
        add r3, r5
        add r3, r5
        mov sv, 16 - 9                  ; a sum of two Q20 numbers to their mean in Q12, in A2
lsf_next_power
        subb r3, LSF_TERM
        movs a1, lsf_rounding
        subs a1, a1, *r3
        subs a1, a1, *r3+LSF_TERM
        movs a1~, a1
        adds a1, a1, *r3+LSF_ODD
        subs a1, a1, *r3+LSF_ODD+LSF_TERM
        shltpls a1, a1
        mov *r2++, a2
        movs a1, a1~
        subs a1, a1, *r3+LSF_ODD
        adds a1, a1, *r3+LSF_ODD+LSF_TERM
        shltpls a1, a1
        subb r5, 4                      ; from the lower end's next coefficient to the upper end's
        mov *r2+r5, a2
        jrnz lsf_next_power
        mov ap0, 0
        mov ap2, 8
        ret

lsf_rounding
        data 1 << 8, 0

; Sets both polynomials to 1.
; In: R3 = the work area, R5 = 2 * order.  Destroys: A0, A1, A2, R4.
lsf_start_polynomials
        zacs a1
        mov r4, r5
        addb r4, LSF_TERM
lsf_clear_next
        movs *r3++, a1
        subb r4, 2
        jrnz lsf_clear_next
        subb r3, 2 * LSF_TERM
        movb a0, LSF_ONE_HIGH
        mov *r3+2, a0
        mov *r3+LSF_ODD+2, a0
        sub r3, r5
        sub r3, r5
        ret

; Multiplies a polynomial by 1 - 2 cos(w) / z + 1 / z^2.
; In: R0 points to w, R3 to the polynomial's highest term; R5 = 2 * order.
; Out: R0 points to the next frequency.  Destroys: A0, A0~, A1, A2, R4, MR, UM, PH, SV, DP.
lsf_multiply_in
        mov a0, *r0++
        call dsp_cosine
        negac a0, a0
        mov mr, a0
        mov r4, r5
lsf_next_term
        multpls a1, *r3+LSF_TERM
        mov a0, ph                      ; the string at A2 is now the product's top 32 bits, Q19
        shlacs a2, a2
        shlacs a2, a2
        adds a2, a2, *r3+2*LSF_TERM
        adds a2, a2, *r3
        movs *r3, a2
        addb r3, LSF_TERM
        subb r4, 4
        jrnz lsf_next_term
        sub r3, r5
        sub r3, r5
        ret

#ENDIF
