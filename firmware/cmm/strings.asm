; The string and constant functions of cmm_func.h. A string is a number of several words, the lowest first, and its
; length is given as the count of words less 2. They go a word at a time rather than by the chip's string
; instructions, so any length from one word will do, and no interrupt is kept waiting.
; A result may be one of the operands.  Destroys: A0, A0~, R0 to R4, MR, PH, SV, DP, TF1, TF2 and the modes.

        include "arguments.irx"

INNER                   equ -2          ; how much further down the arguments are after one more call

        global _add_string, _sub_string, _and_string, _or_string, _xor_string, _not_string, _neg_string
        global _copy_string, _mul_string, _umul_string, _rshift_string, _test_string, _xfer_const, _xfer_single

; Takes (result, a, b, length).  Out: R0 = result, R1 = a, R2 = b, R4 = words; A0~ = 0; OM = 0.
        rorg 0
$take_three_strings
        mov r0, *r7 + INNER + ARGUMENT_1_OF_4
        mov r1, *r7 + INNER + ARGUMENT_2_OF_4
        mov r2, *r7 + INNER + ARGUMENT_3_OF_4
        jmp $take_length

; Takes (result, a, length), likewise.
        rorg 0
$take_two_strings
        mov r0, *r7 + INNER + ARGUMENT_1_OF_3
        mov r1, *r7 + INNER + ARGUMENT_2_OF_3
$take_length
        mov r4, *r7 + INNER + ARGUMENT_3_OF_3
        addb r4, 2
        zac a0~
        rovm
        iret

        rorg 0
_add_string
        call $take_three_strings
$add_word                               ; A0~ = carry
        mov a0, *r1++
        add a0, a0~, a0
        mov tf1, c
        add a0, a0, *r2++
        or tf1, c
        call $store_with_carry
        jrne $add_word
        iret

        rorg 0
_sub_string
        call $take_three_strings
$subtract_word                          ; A0~ = borrow
        mov a0, *r1++
        sub a0, a0, a0~
        mov tf1, nc
        sub a0, a0, *r2++
        or tf1, nc
        call $store_with_carry
        jrne $subtract_word
        iret

        rorg 0
_neg_string
        call $take_two_strings
$negate_word                            ; A0~ = borrow
        negac a0, a0~
        mov tf1, nc
        sub a0, a0, *r1++
        or tf1, nc
        call $store_with_carry
        jrne $negate_word
        iret

; Stores A0 as the next word of the result.  Out: A0~ = TF1; RZF is set after the last word.  Steps R0 and R4.
        rorg 0
$store_with_carry
        mov *r0++, a0
        zac a0~
        jntf1 $no_carry
        mov a0~, 1
$no_carry
        subb r4, 1
        iret

        rorg 0
_and_string
        call $take_three_strings
$and_word
        mov a0, *r1++
        and a0, *r2++
        mov *r0++, a0
        subb r4, 1
        jrne $and_word
        iret

        rorg 0
_or_string
        call $take_three_strings
$or_word
        mov a0, *r1++
        or a0, *r2++
        mov *r0++, a0
        subb r4, 1
        jrne $or_word
        iret

        rorg 0
_xor_string
        call $take_three_strings
$xor_word
        mov a0, *r1++
        xor a0, *r2++
        mov *r0++, a0
        subb r4, 1
        jrne $xor_word
        iret

        rorg 0
_not_string
        call $take_two_strings
        notac a0~, a0~
        jmp $copy_word

        rorg 0
_copy_string
        call $take_two_strings
$copy_word                              ; A0~ = the bits to invert
        mov a0, *r1++
        xor a0, a0~, a0
        mov *r0++, a0
        subb r4, 1
        jrne $copy_word
        iret

; (result, a, multiplier, length of a, length of result). It multiplies by the magnitude, and then sets the sign.
        rorg 0
_mul_string
        call $take_product
        call $find_sign
        mov a0, *r7 + ARGUMENT_3_OF_5
        jns $scale
        negac a0, a0
        movu mr, a0
        call $scale
        mov r0, *r7 + ARGUMENT_1_OF_5
        mov r1, *r7 + ARGUMENT_1_OF_5
        call $take_length
        jmp $negate_word

        rorg 0
_umul_string
        call $take_product
        xor tf2, tf2
        jmp $scale

; Takes (result, a, multiplier, length, result length).  Out: the inputs of $scale, all but TF2.
        rorg 0
$take_product
        mov r0, *r7 + INNER + ARGUMENT_1_OF_5
        mov r1, *r7 + INNER + ARGUMENT_2_OF_5
        movu mr, *r7 + INNER + ARGUMENT_3_OF_5
        mov r3, *r7 + INNER + ARGUMENT_4_OF_5
        addb r3, 2
        movb r2, 0
        jmp $take_length

; (result, a, count, length), with copies of the sign. It shifts left to a whole number of words, and drops those.
        rorg 0
_rshift_string
        call $take_three_strings
        mov r3, *r7 + ARGUMENT_4_OF_4
        addb r3, 2
        call $find_sign
        mov a0, *r7 + ARGUMENT_3_OF_4
        negac a0, a0
        mov sv, a0
        movb a0, 1
        shltpl a0, a0
        movu mr, a0
        jmp $scale

; In: R1 = a string of R3 words.  Out: TF2 = its sign.  Destroys: A0.
        rorg 0
$find_sign
        addb r7, 2
        mov *r7, r5
        addb r7, 2
        mov *r7, r3
        mov r5, *r7--
        add r5, r5
        subb r5, 2
        mov a0, *r1+r5
        mov tf2, s
        mov r5, *r7--
        iret

; Multiplies the R3 words at R1, continued by ones if TF2 is set and by zeros if not, by the unsigned MR. Drops whole
; words from the bottom until R2 bits or more are gone, and stores the next R4 words at R0.  In: A0~ = 0.
        rorg 0
$scale
        rxm
        rfm
$scale_word                             ; A0~ = carry
        cmpb r3, 0
        jre $scale_beyond
        subb r3, 1
        mov a0, *r1++
        jmp $scale_multiply
$scale_beyond
        zac a0
        jntf2 $scale_multiply
        notac a0, a0
$scale_multiply
        multpl a0, a0
        add a0, a0~, a0
        mov tf1, c
        mov a0~, ph
        jntf1 $scale_drop
        add a0~, a0~, 1
$scale_drop
        cmpb r2, 0
        jre $scale_store
        subb r2, 16
        jrc $scale_word
        movb r2, 0
        jmp $scale_word
$scale_store
        mov *r0++, a0
        subb r4, 1
        jrne $scale_word
        iret

; (a, b, length, operator): 1 if the relation holds. The operators are numbered as the comparison vectors are.
LESS                    equ 1
EQUAL                   equ 2
GREATER                 equ 4
SIGNED                  equ 0x8000

        rorg 0
_test_string
        rovm
        mov a0, *r7 + ARGUMENT_4_OF_4
        add a0, a0, $relations
        mov a0, *a0
        mov ph, a0
        mov r1, *r7 + ARGUMENT_1_OF_4
        mov r2, *r7 + ARGUMENT_2_OF_4
        mov r4, *r7 + ARGUMENT_3_OF_4
        addb r4, 2
        mov tf2, s                      ; TF2: the relation is signed
        mov a0~, EQUAL
$test_word                              ; A0~ = the order so far, which any higher word that differs overrules
        mov a0, *r1
        xor a0, *r2
        jz $test_next
        mov tf1, s                      ; the top words' signs, if they differ, reverse the unsigned order
        and tf1, tf2
        cmpb r4, 1
        and tf1, re
        mov a0, *r1
        cmp a0, *r2
        xor tf1, b
        mov a0~, LESS
        jtf1 $test_next
        mov a0~, GREATER
$test_next
        addb r1, 2
        addb r2, 2
        subb r4, 1
        jrne $test_word
        mov a0, ph
        and a0, a0~, a0
        jz $test_done
        movb a0, 1
$test_done
        iret

$relations
        data EQUAL, LESS | GREATER
        data SIGNED | LESS, SIGNED | LESS | EQUAL, SIGNED | GREATER | EQUAL, SIGNED | GREATER
        data LESS, LESS | EQUAL, GREATER | EQUAL, GREATER

; (out, rom, length)
        rorg 0
_xfer_const
        call $take_two_strings
        mov a0, *r7 + ARGUMENT_2_OF_3
$transfer_word
        mov *r0++, *a0
        addb a0, 1
        subb r4, 1
        jrne $transfer_word
        iret

; (out, rom)
        rorg 0
_xfer_single
        mov r0, *r7 + ARGUMENT_1_OF_2
        mov a0, *r7 + ARGUMENT_2_OF_2
        mov *r0, *a0
        iret
