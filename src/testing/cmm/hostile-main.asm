; Calls the C-- function `test` under the worst conditions that the calling rules allow: every mode wrong, AP0
; anywhere, and TIMER1 interrupting every PERIOD cycles with a handler that writes all over the words above R7.
; upset() makes the same mess again in the middle of a test.

        include <msp50.irx>

        global _main, _upset, timer1_isr, interrupts

interrupts              resw 1
saved_stat              resw 1

_main
#IF PERIOD
        mov a0, PERIOD - 1
        out TIMER1_COUNT, a0
        mov a0, TIMER1_ENABLE | INT_TIMER1
        out INT_GEN_CTRL, a0
        inte
#ENDIF
        call _upset
        call _test
        jmp __halt

; Returns 0 in a new A0, and ends in a RET, after which the caller must not run another.
_upset
        rxm
        sovm
        sfm
        add ap0, 13
        mov a0, -12345
        mov a0~, a0
        movu mr, a0
        mov ph, a0
        mov sv, a0
        mov r0, 0x7777
        zac a0
        ret

timer1_isr
        mov *saved_stat, stat
        addb r7, 2
        mov *r7++, r0
        mov *r7++, r7
        mov *r7, r7
        mov r0, *interrupts
        addb r0, 1
        mov *interrupts, r0
        subb r7, 4
        mov r0, *r7--
        mov stat, *saved_stat
        inte
        iret
