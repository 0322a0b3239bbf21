; Counts seconds, asleep with the master clock stopped between TIMER2's interrupts.

        INCLUDE <include/msp50.irx>

stack   resw 4

start
        mov r7, stack
        movb r0, 0
        mov a0, CLOCK_CRYSTAL | CLOCK_8_MHZ | CLOCK_STOPS_IN_IDLE
        out CLK_SPD_CTRL, a0
        mov a0, REFERENCE_HZ - 1
        out TIMER2_COUNT, a0
        mov a0, WAKE_ARMED | TIMER2_ENABLE | TIMER2_ON_REFERENCE | INT_TIMER2
        out INT_GEN_CTRL, a0
        inte
sleep
        idle
        jmp sleep

count_second
        addb r0, 1
        inte
        iret

        aorg VECTOR_TIMER2
        data count_second
        end start
