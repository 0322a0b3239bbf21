; Lies in deep sleep until a key on port F is pressed, then says its number with the lamp on PG0 lit.

#DEFINE TALK_CELP 1
        include <talk/talk.asm>
        include <talk/init.asm>

LAMP                    equ 0x0001
KEYS                    equ 3

presses                 resw 1

main
        mov a0, PORT_F_PULL_UPS | WAKE_ARMED | INT_PORT_F
        out INT_GEN_CTRL, a0
        mov a0, CLOCK_STOPS_IN_IDLE     ; and no reference, so only a pin can wake the chip
        out CLK_SPD_CTRL, a0
        idle                            ; interrupts are off: a key wakes the CPU without calling a handler
        mov a0, *talk_clock
        out CLK_SPD_CTRL, a0
        mov a0, PORT_F_PULL_UPS
        out INT_GEN_CTRL, a0

        in a1, PORT_F
        mov a0, key_phrases
        movb r4, KEYS
find_key
        shrac a1, a1
        jnc say_key                     ; a pressed key reads 0
        addb a0, 1
        subb r4, 1
        jrne find_key
        jmp forget_keys

say_key
        movb a1, LAMP
        out PORT_G, a1
        mov a0, *a0
        call speak
        add a0, a0, *presses
        mov *presses, a0
forget_keys
        zac a0
        out PORT_G, a0
        out INT_FLAGS, a0
        jmp main

key_phrases
        data one, two, three

        include "../digits.qfm"
