; The functions of cmm_func.h for text in RAM that ends with a zero.  Destroys: A0, A0~, R0, R1.

        include "arguments.irx"

        global _strcpy, _strlen

; (to, from). Returns `to`.
        rorg 0
_strcpy
        mov r0, *r7 + ARGUMENT_1_OF_2
        mov r1, *r7 + ARGUMENT_2_OF_2
$copy_character
        movb a0, *r1++
        movb *r0++, a0
        jnz $copy_character
        mov a0, *r7 + ARGUMENT_1_OF_2
        iret

; (text)
        rorg 0
_strlen
        mov r0, *r7 + ARGUMENT_1_OF_1
        mov a0~, -1
$count_character
        add a0~, a0~, 1
        movb a0, *r0++
        jnz $count_character
        mov a0, a0~
        iret
