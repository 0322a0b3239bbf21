; A C604 as a host's speech slave. The host writes the number of a phrase; once it is spoken, the slave offers DONE,
; or UNKNOWN if it has no such phrase.

        chip_type MSP50C604
#DEFINE TALK_CELP 1
        include <talk/talk.asm>
        include <talk/init.asm>

HOST_PORT               equ 0x00
INT_HOST_WROTE          equ INT_PD2
PHRASES                 equ 3
DONE                    equ 0x55
UNKNOWN                 equ 0xEE

main
        movb a0, INT_HOST_WROTE
        out INT_GEN_CTRL, a0
        idle                            ; interrupts are off: the host wakes the CPU without calling a handler
        zac a0
        out INT_GEN_CTRL, a0
        out INT_FLAGS, a0

        movb a1, UNKNOWN
        in a0, HOST_PORT
        subb a0, 1
        cmpb a0, PHRASES
        jae reply
        add a0, a0, phrases
        mov a0, *a0
        call speak
        movb a1, DONE
reply
        out HOST_PORT, a1
        jmp main

phrases
        data one, two, three

        include "../digits.qfm"
