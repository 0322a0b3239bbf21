; Division and shifts by a variable count. Compiled code relies on two things: these routines keep every Rx, and
; they change a mode only to the state that C-- wants (XM = 1, OM = 0).

WORD_BITS               equ 16

        global __divide, __divide_unsigned, __shift_left, __shift_right, __shift_right_unsigned

; Signed division, with the registers of the User's Guide, p. 5-26. The quotient is rounded toward zero, and the
; remainder has the sign of the dividend; -32768 / -1 wraps to -32768.
; In: A0 = dividend, A0~ = divisor.  Out: A0~ = quotient, A0 = remainder.  Destroys: PH.
; A divisor of 0 sets TF1 and makes both results 0; any other clears TF1.
        rorg 0
__divide
        rovm
        mov a0, a0
        jns $divide_magnitude
        negac a0, a0
        call $divide_magnitude
        negac a0, a0
        negac a0~, a0~
        iret

; The same for a dividend that is a magnitude.
$divide_magnitude
        mov a0~, a0~
        jns __divide_unsigned
        negac a0~, a0~
        call __divide_unsigned
        negac a0~, a0~
        iret

; The same for unsigned numbers. The dividend moves out of A0~ into A0, a bit at a time, as the quotient moves in.
        rorg 0
__divide_unsigned
        rovm
        mov ph, a0~
        mov tf1, xz
        jtf1 $divide_by_zero
        addb r7, 2
        mov *r7, r4
        movb r4, WORD_BITS
        mov a0~, a0
        zac a0
$divide_bit
        shlac a0, a0
        shlac a0~, a0~
        jnc $divide_try
        addb a0, 1
$divide_try
        sub a0, a0, ph
        jc $divide_fits
        add a0, a0, ph
        jmp $divide_next
$divide_fits
        or a0~, a0~, 1
$divide_next
        subb r4, 1
        jrne $divide_bit
        mov r4, *r7--
        iret

$divide_by_zero
        zac a0
        iret

; In: A0 = value, A0~ = count, unsigned.  Out: A0 = value << count.  Destroys: SV, PH.
        rorg 0
__shift_left
        cmp a0~, WORD_BITS
        jae $shift_all_out
        mov sv, a0~
        shltpl a0, a0
        iret
$shift_all_out
        zac a0
        iret

; In: A0 = value, A0~ = count, unsigned.  Out: A0 = value >> count, with copies of the sign.  Destroys: A0~, SV, PH.
        rorg 0
__shift_right
        sxm
        cmp a0~, WORD_BITS
        jb $shift_down
        mov a0~, WORD_BITS - 1
        jmp $shift_down

; The same with zeros in place of the sign.
        rorg 0
__shift_right_unsigned
        rxm
        cmp a0~, WORD_BITS
        jb $shift_down
        zac a0
        jmp $shift_down

; The shifter only goes left: its high word after 16 - count places is the value shifted right by count.
        rorg 0
$shift_down
        negac a0~, a0~
        jz $shift_done
        mov sv, a0~
        shl a0
        mov a0, ph
$shift_done
        sxm
        iret
