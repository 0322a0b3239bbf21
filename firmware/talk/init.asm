; Start-up code for an assembly program that talks. It takes the reset vector, clears the RAM and the registers,
; puts the stack above the variables, starts the clock at 8.192 MHz, calls talk_init and jumps to `main`.
;
; Define INIT_RESISTOR to run from the resistor-trimmed oscillator instead of the crystal, and INIT_SETTLE_MS to
; change how long the oscillator and the PLL are given to settle (0 to 2000).

        include <msp50.irx>

#IFNDEF INIT_SETTLE_MS
INIT_SETTLE_MS          equ 200
#ENDIF
INIT_MIDDLE_TRIM        equ 0x20        ; for the P614, which has no factory trim
INIT_ACCUMULATORS       equ 32

        global halt

        rorg 0
init
        mov ap0, 0
        zac a0
        out INT_GEN_CTRL, a0
        out INT_FLAGS, a0

#IFDEF INIT_RESISTOR
        in a0, RESISTOR_TRIM
        jnz init_trim_known
        movb a0, INIT_MIDDLE_TRIM
init_trim_known
        and a0~, a0, 0x01               ; the trim's lowest bit goes to bit 9, the other five to bits 15 to 11
        andb a0, 0x3E
        shlac a0, a0
        or a0, a0~, a0
        mov sv, 9
        shltpl a0, a0
        or a0, a0, CLOCK_RESISTOR | CLOCK_8_MHZ
#ELSE
        mov a0, CLOCK_CRYSTAL | CLOCK_8_MHZ
#ENDIF
        out CLK_SPD_CTRL, a0
        mov ph, a0

#IF INIT_SETTLE_MS
        mov a0, INIT_SETTLE_MS * REFERENCE_HZ / 1000 - 1
        out TIMER2_COUNT, a0
        mov a0, TIMER2_ENABLE | TIMER2_ON_REFERENCE | INT_TIMER2
        out INT_GEN_CTRL, a0
        idle                            ; interrupts are off, so the timer wakes the CPU without calling a handler
        zac a0
        out INT_GEN_CTRL, a0
        out INT_FLAGS, a0
#ENDIF

        mov str, INIT_ACCUMULATORS - 2
        zacs a0
        mov r0, 0
        mov r4, MSP50_RAM_WORDS - 2
        begloop
        mov *r0, a0
        rtag *r0++
        endloop

        mov r0, 0                       ; RAM is all zeros now
        include "../include/clear_registers.irx"
        mov ap1, 4                      ; so that A0 to A3 are four different accumulators
        mov ap2, 8
        mov ap3, 12
        mov r7, __ram_end - 2           ; R7 addresses the last word in use

        call talk_init
        mov *talk_clock, ph
        jmp main

; Puts the chip to sleep until the next reset. Never returns.
halt
        zac a0
        out INT_GEN_CTRL, a0
        mov a0, CLOCK_STOPS_IN_IDLE
        out CLK_SPD_CTRL, a0
        idle
        jmp halt

        end init
