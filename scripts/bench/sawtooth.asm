; Sound without end, for as few cycles as possible: a sawtooth at 8,000 samples a second.

        include <msp50.irx>

start   mov r7, 0x400
        mov a0, CLOCK_CRYSTAL | 0x7C
        out CLK_SPD_CTRL, a0
        movb a0, 1                      ; INT0 only
        out INT_GEN_CTRL, a0
        movb a0, 6                      ; on, at 10 bits
        out DAC_CONTROL, a0
        mov ap1, 4
        zac a1
        inte
sleep   idle
        jmp sleep

handler mov *0, stat
        addb a1, 0x80
        and a1, a1, 0x0FFF
        out DAC_DATA, a1
        mov stat, *0
        inte
        iret

        aorg VECTOR_DAC
        data handler
        end start
