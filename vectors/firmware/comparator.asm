; Measures for how long PD5 stays below PD4, as a single-slope converter does: the comparator starts and stops TIMER1.

        include <msp50.irx>

ticks                   resw 1          ; of the 32,768 Hz reference

start
        mov ap0, 0
        mov a0, CLOCK_CRYSTAL | CLOCK_8_MHZ
        out CLK_SPD_CTRL, a0
        mov a0, 0xFFFF
        out TIMER1_COUNT, a0
        zac a0
        out INT_FLAGS, a0
        mov a0, COMPARATOR_ENABLE | TIMER1_ON_REFERENCE | INT_PD4
        out INT_GEN_CTRL, a0
        idle                            ; until PD5 is above PD4 again; interrupts are off, so no handler runs

        in a0, TIMER1_COUNT
        notac a0, a0
        mov *ticks, a0
        zac a0
        out INT_GEN_CTRL, a0
stop
        idle
        jmp stop

        end start
