; Four ways to wait for a key, of which a case sets `way` to one. A timer interrupts every 8 ms.

        include <msp50.irx>

way     resw 1                          ; the address of the loop

start   mov r7, 0x400
        mov a0, CLOCK_CRYSTAL | 0x7C
        out CLK_SPD_CTRL, a0
        mov a0, 0xFFFF
        out TIMER1_COUNT, a0
        mov a0, TIMER1_ENABLE | 2
        out INT_GEN_CTRL, a0
        mov ap1, 4
        inte
        mov a0, *way
        jmp *a0

port_a  in a0, PORT_A
        jnz port_a

port_b  in a0, PORT_B
        jnz port_b

by_call call read_keys
        jnz by_call

keypad  movb a1, 1
row     out PORT_G, a1
        call read_keys
        shlac a1, a1
        cmpb a1, 16
        jnz row
        jmp keypad

read_keys
        in a0, PORT_F
        ret

tick    inte
        iret

        aorg VECTOR_TIMER1
        data tick
        end start
