; The clock's timers and its sleep, called from C-- as timers.h describes. TIMER2 ticks once a second, and TIMER1
; times pauses. Both count the 32,768 Hz crystal, so neither sleep nor the speech's changes to the PLL disturb them.
; Every routine destroys A0, A0~ and R0 (pause also MR, PH and FM), and returns with interrupts on.

        include <msp50.irx>

AWAKE_CLOCK             equ CLOCK_CRYSTAL | CLOCK_8_MHZ
TICKS_IN_MILLISECOND    equ 33
ARGUMENT                equ -2

        global _startTimers, _getSecondsPassed, _restartSecond, _sleepUntilEvent, _pause
        global timer1_isr, timer2_isr, seconds_passed, event_came

seconds_passed          resw 1
event_came              resw 1          ; only its tag is used: STAG changes no flag, so a handler need save nothing
pause_over              resw 1          ; likewise
tick_saved_stat         resw 1
tick_saved_r0           resw 1

; The handlers keep every register. This one counts in R0, as accumulator arithmetic could spoil a special sequence.
timer2_isr
        mov *tick_saved_stat, stat
        mov *tick_saved_r0, r0
        mov r0, *seconds_passed
        addb r0, 1
        mov *seconds_passed, r0
        stag *event_came
        mov r0, *tick_saved_r0
        mov stat, *tick_saved_stat
        inte
        iret

timer1_isr
        stag *pause_over
        inte
        iret

_startTimers
        mov a0, TIMER2_ENABLE | TIMER2_ON_REFERENCE | TIMER1_ON_REFERENCE | INT_TIMER2 | INT_TIMER1 | WAKE_ARMED
        call _restartSecond
        out INT_GEN_CTRL, a0
        iret

; Keeps A0.
_restartSecond
        rpt 2-2                         ; INTD alone would let an interrupt in, whose INTE would undo it
        intd
        mov a0~, REFERENCE_HZ - 1
        out TIMER2_COUNT, a0~
        zac a0~
        mov *seconds_passed, a0~
        inte
        iret

_getSecondsPassed
        zac a0~
        rpt 2-2
        intd
        mov a0, *seconds_passed
        mov *seconds_passed, a0~
        inte
        iret

_pause
        rfm
        movb mr, TICKS_IN_MILLISECOND
        multpl a0, *r7 + ARGUMENT
        out TIMER1_COUNT, a0
        rtag *pause_over
        call toggle_timer1
        mov r0, pause_over
        call sleep_until_tagged
toggle_timer1                           ; falls in here, to stop the timer again
        in a0, INT_GEN_CTRL
        xor a0, a0, TIMER1_ENABLE
        out INT_GEN_CTRL, a0
        iret

_sleepUntilEvent
        mov r0, event_came
; Falls into sleep_until_tagged, which sleeps with the PLL stopped until a handler has tagged a word, and clears the tag.
; Interrupts are off from the test to the IDLE, so that none can slip between them; one that comes still ends the sleep.
; In: R0 = the word's address.
sleep_until_tagged
        rpt 2-2
        intd
        mov a0, *r0
        jtag sleep_over
        mov a0, AWAKE_CLOCK | CLOCK_STOPS_IN_IDLE
        out CLK_SPD_CTRL, a0
        idle
        inte
        mov a0, AWAKE_CLOCK
        out CLK_SPD_CTRL, a0
        jmp sleep_until_tagged
sleep_over
        rtag *r0
        inte
        iret
