; Plays four rising notes as square waves, without the talk library. TIMER1 turns the wave over, TIMER2 times the
; notes, and the CPU sleeps in between. The DAC's own interrupt stays masked: it simply repeats the last word.

        include <msp50.irx>

CPU_HZ                  equ 8192000
NOTE_TICKS              equ REFERENCE_HZ / 8
NOTES                   equ 4
LEVEL                   equ 0x0800      ; a quarter of full scale

wave                    resw 1          ; the DAC's word
notes_played            resw 1
saved_stat              resw 1
saved_a0                resw 1

        aorg VECTOR_TIMER1
        data turn_wave_over
        aorg VECTOR_TIMER2
        data count_note

        rorg 0
start
        mov r7, __ram_end - 2
        mov ap0, 0
        mov ap1, 1
        mov a0, CLOCK_CRYSTAL | CLOCK_8_MHZ
        out CLK_SPD_CTRL, a0
        zac a1
        mov *notes_played, a1
        out INT_FLAGS, a1
        movb a0, DAC_10_BITS | DAC_ENABLE
        out DAC_CONTROL, a0
        mov a0, LEVEL
        mov *wave, a0
        out DAC_DATA, a0
        mov a0, NOTE_TICKS - 1
        out TIMER2_COUNT, a0

; A1 = the number of the note that is sounding.
next_note
        add a1~, a1, half_periods
        mov a1~, *a1~
        out TIMER1_COUNT, a1~
        mov a0, TIMER1_ENABLE | INT_TIMER1 | TIMER2_ENABLE | TIMER2_ON_REFERENCE | INT_TIMER2
        out INT_GEN_CTRL, a0
wait
        inte                            ; takes effect after the IDLE, so the end of the note cannot be slept through
        idle
        rpt 0
        intd
        cmp a1, *notes_played
        jz wait
        addb a1, 1
        cmpb a1, NOTES
        jb next_note

        zac a0
        out DAC_CONTROL, a0
        out INT_GEN_CTRL, a0
stop
        idle
        jmp stop

; The handlers keep every register.
turn_wave_over
        mov *saved_stat, stat
        mov *saved_a0, a0
        mov a0, *wave
        xor a0, a0, DAC_SIGN
        mov *wave, a0
        out DAC_DATA, a0
        jmp leave_handler

count_note
        mov *saved_stat, stat
        mov *saved_a0, a0
        mov a0, *notes_played
        addb a0, 1
        mov *notes_played, a0
leave_handler
        mov a0, *saved_a0
        mov stat, *saved_stat
        inte
        iret

; TIMER1's period for each note: A4, C#5, E5 and A5.
half_periods
        data CPU_HZ / 2 / 440 - 1, CPU_HZ / 2 / 554 - 1, CPU_HZ / 2 / 659 - 1, CPU_HZ / 2 / 880 - 1

        end start
