; The comparison vectors of the User's Guide, p. 5-25, for assembly code: VCALL 2 or VCALL _lt. (Compiled code
; branches on the flags instead.) The names and numbers are TI's; their place at 0x7F00 is inferred.
; In: A0 = a, A0~ = b.  Out: A0 = 1 or 0, and TF2 likewise.  They work in any mode and change nothing else but flags.

FIRST_VECTOR            equ 0x7F00

        global _eq, _ne, _lt, _le, _ge, _gt, _ult, _ule, _uge, _ugt, _lneg

        aorg FIRST_VECTOR + 0
_eq     data __is_equal
        aorg FIRST_VECTOR + 1
_ne     data __is_unequal
        aorg FIRST_VECTOR + 2
_lt     data __is_less
        aorg FIRST_VECTOR + 3
_le     data __is_less_or_equal
        aorg FIRST_VECTOR + 4
_ge     data __is_greater_or_equal
        aorg FIRST_VECTOR + 5
_gt     data __is_greater
        aorg FIRST_VECTOR + 6
_ult    data __is_below
        aorg FIRST_VECTOR + 7
_ule    data __is_below_or_equal
        aorg FIRST_VECTOR + 8
_uge    data __is_above_or_equal
        aorg FIRST_VECTOR + 9
_ugt    data __is_above
        aorg FIRST_VECTOR + 10
_lneg   data __is_zero

        rorg 0
__is_equal
        cmp a0, a0~
        mov tf2, e
        jmp $truth

        rorg 0
__is_unequal
        cmp a0, a0~
        mov tf2, ne
        jmp $truth

        rorg 0
__is_less
        cmp a0, a0~
        mov tf2, b
        jmp $signed_truth

        rorg 0
__is_less_or_equal
        cmp a0, a0~
        mov tf2, be
        jmp $signed_truth

        rorg 0
__is_greater_or_equal
        cmp a0, a0~
        mov tf2, ae
        jmp $signed_truth

        rorg 0
__is_greater
        cmp a0, a0~
        mov tf2, a
        jmp $signed_truth

        rorg 0
__is_below
        cmp a0, a0~
        mov tf2, b
        jmp $truth

        rorg 0
__is_below_or_equal
        cmp a0, a0~
        mov tf2, be
        jmp $truth

        rorg 0
__is_above_or_equal
        cmp a0, a0~
        mov tf2, ae
        jmp $truth

        rorg 0
__is_above
        cmp a0, a0~
        mov tf2, a
        jmp $truth

        rorg 0
__is_zero
        cmpb a0, 0
        mov tf2, z
        jmp $truth

; The signed order is the unsigned one, reversed where the signs differ.  In: TF2 = the unsigned answer.
        rorg 0
$signed_truth
        xor a0, a0~, a0
        xor tf2, s
$truth                                  ; falls in here.  Out: A0 = TF2
        zac a0
        jntf2 $false
        movb a0, 1
$false
        iret
