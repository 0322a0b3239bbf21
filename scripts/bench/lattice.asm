; The speech filter of lattice.c on the MSP50: the main loop never sleeps, and the DAC interrupts it at 8 kHz.

        INCLUDE <include/msp50.irx>

POLES           equ 10
NOISE_TAPS      equ 0xB800
NOISE_LEVEL     equ 400

reflections     resw POLES              ; Q15, the last pole first
                resw 1                  ; takes the unused output of the last pole
delays          resw POLES              ; the last pole first
dac_word        resw 1
saved_stat      resw 1
stack           resw 4

start
        mov r7, stack
        mov a0, CLOCK_CRYSTAL | CLOCK_8_MHZ
        out CLK_SPD_CTRL, a0
        mov ap0, 0                      ; the forward signal
        mov ap1, 12                     ; the noise register
        mov ap2, 13                     ; scratch
        mov str, POLES - 2
        movs a0, reflection_table
        movs *reflections, a0
        movb a1, 1
        movb a0, DAC_10_BITS | DAC_ENABLE
        out DAC_CONTROL, a0
        movb a0, INT_DAC
        out INT_GEN_CTRL, a0
        sfm
        inte

next_sample
        rxm
        mov a0, -NOISE_LEVEL
        shrac a1, a1
        jnc excite
        xor a1, NOISE_TAPS
        mov a0, NOISE_LEVEL
excite
        sxm
        mov r0, reflections
        mov r1, delays
        mov r2, delays - 2
        movb r3, 2 * (POLES - 1)
next_pole
        mov mr, *r0++
        mul *r1
        sub a0, a0, ph
        mul a0
        mov a2, *r1++
        add a2, a2, ph
        mov *r2++, a2
        jrnzp next_pole, r3--
        mov *r2, a0
        jns positive
        negac a0, a0
        or a0, DAC_SIGN
positive
        and a0, DAC_SIGN | DAC_FULL_SCALE
        mov *dac_word, a0
        jmp next_sample

dac_handler
        mov *saved_stat, stat
        out DAC_DATA, *dac_word
        mov stat, *saved_stat
        inte
        iret

reflection_table
        data 500, -1000, 2000, -3000, 4000, -5000, 7000, -9000, 15000, -20000

        aorg VECTOR_DAC
        data dac_handler
        end start
