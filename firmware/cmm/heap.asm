; malloc, calloc and free. The heap grows down from the end of RAM, toward the stack. It is a row of blocks, each
; led by a word that holds the block's size in bytes and whose tag is set while the block is free.
; Not for interrupt handlers.  Destroys: A0, A0~, R0, R1, MR, PH and the modes.

        include <msp50.irx>
        include "arguments.irx"

HEAP_END                equ 2 * MSP50_RAM_WORDS
STACK_MARGIN            equ 2 * 32      ; bytes that a new block leaves for the stack to grow into

        global _malloc, _calloc, _free

; Out: R0 = the lowest block, or HEAP_END if there is none.
        rorg 0
__heap_start            resw 1          ; 0 until the heap is first used
$first_block
        mov r0, *__heap_start
        jrne $first_known
        mov r0, HEAP_END
        mov *__heap_start, r0
$first_known
        iret

; (bytes). Returns the address, or 0 if there is no room.
        rorg 0
_malloc
        mov a0, *r7 + ARGUMENT_1_OF_1
$allocate                               ; falls in here.  In: A0 = bytes.  Out: A0 = R0 = the address
        rovm
        addb r7, 2
        mov *r7++, r5                   ; and the word above it is scratch
        cmp a0, HEAP_END
        jae $no_room
        addb a0, 3
        and a0, a0, 0xFFFE              ; A0 = the size of the block
        call $first_block
$search
        cmp r0, HEAP_END
        jre $grow
        mov r5, *r0
        jntag $search_on
        cmp a0, *r0
        je $take
        jb $split
$search_on
        add r0, r5
        jmp $search

$split                                  ; the lower part stays free
        mov a0~, *r0
        sub a0~, a0~, a0
        mov *r0, a0~
        mov r5, *r0
        add r0, r5
        jmp $take

$grow
        mov *r7, r7
        add a0~, a0, *r7
        add a0~, a0~, STACK_MARGIN
        mov *r7, a0~
        mov a0~, a0
        mov a0, *__heap_start
        cmp a0, *r7
        jb $no_room
        sub a0, a0, a0~
        mov *__heap_start, a0
        mov r0, *__heap_start
        mov a0, a0~
$take
        mov *r0, a0
        rtag *r0++
        mov *r7, r0
        mov a0, *r7--
        mov r5, *r7--
        iret

$no_room
        zac a0
        subb r7, 2
        mov r5, *r7--
        iret

; (count, bytes of each). As malloc, but the memory is cleared.
        rorg 0
_calloc
        rxm
        rfm
        movu mr, *r7 + ARGUMENT_1_OF_2
        multpl a0, *r7 + ARGUMENT_2_OF_2
        mov a0~, ph
        jz $fits_a_word
        mov a0, HEAP_END                ; too much in any case
$fits_a_word
        call $allocate
        mov a0, a0
        jz $cleared
        mov r1, *r0 - 2
        zac a0~
$clear_word
        subb r1, 2
        jre $cleared
        mov *r0++, a0~
        jmp $clear_word
$cleared
        iret

; (address), which may be 0. Joins free neighbours, and gives a free lowest block back to the stack.
        rorg 0
_free
        mov r0, *r7 + ARGUMENT_1_OF_1
        jre $freed
        stag *r0 - 2
        addb r7, 2
        mov *r7, r5
        call $first_block
$join                                   ; R0 = a block
        mov r5, *r0
        mov tf1, tag
        mov a0, *r0
        add r0, r5
        cmp r0, HEAP_END
        jre $trim
        add a0, a0, *r0
        and tf1, tag
        jntf1 $join
        sub r0, r5
        mov *r0, a0
        jmp $join

$trim
        call $first_block
        mov r5, *r0
        jntag $trimmed
        add r0, r5
        mov *__heap_start, r0
$trimmed
        mov r5, *r7--
$freed
        iret
