; Start-up code, vectors and initial values for C-- programs. The reset vector and each interrupt vector here is a
; default, linked only if the program does not fill that word itself.

        include <msp50.irx>

ACCUMULATORS            equ 32

        global __start, $enter, __initialise, __halt
        global dac_isr, timer1_isr, timer2_isr, pd2_isr, pd3_isr, portf_isr, pd4_isr, pd5_isr

; Starts the crystal at 8.192 MHz, clears the registers and the variables, and puts the stack above the variables.
; The stack is left as it was, so that a strict run can tell when a local variable is read before it is set.
        rorg 0
__start
        mov ap0, 0
        mov ap1, 4
        mov ap2, 8
        mov ap3, 12
        mov a0, CLOCK_CRYSTAL | CLOCK_8_MHZ
        out CLK_SPD_CTRL, a0
        mov str, ACCUMULATORS - 2
        zacs a0
        out INT_FLAGS, a0

        movb r0, 0
$clear_word
        mov *r0, a0
        rtag *r0++
        cmp r0, __ram_end
        jrne $clear_word

        movb r0, 0                      ; RAM word 0 now serves as a source of zeros
        mov ph, *r0
        include "../include/clear_registers.irx"
        mov r7, __ram_end
        jmp $enter

        end __start

; For a _main that is written in assembly. One in C-- copies the initial values itself, and stands in for this.
        rorg 0
$enter
        call __initialise
        jmp _main                       ; a program must have a cmm_func main()

; Gives the variables of every C-- file their initial values.
; Each file has records of a count, an address and that many words; then 0, and the next file's records or 0.
; Destroys: A0, A0~, R0, DP. Clears OM.
        rorg 0
__initialise
        rovm
        addb r7, 2
        mov a0, __initial_values_0
$next_record
        mov a0~, *a0
        jz $next_file
        addb a0, 1
        mov *r7, *a0
        mov r0, *r7
$next_word
        addb a0, 1
        mov *r0++, *a0
        sub a0~, a0~, 1
        jnz $next_word
        addb a0, 1
        jmp $next_record
$next_file
        addb a0, 1
        mov a0, *a0
        jnz $next_record
        subb r7, 2
        iret

; Where main ends: the chip sleeps until the next reset. A0 keeps main's result, and the pins keep their levels.
        rorg 0
__halt
        rpt 2-2
        intd
        in a0~, INT_GEN_CTRL
        and a0~, a0~, PORT_F_PULL_UPS
        out INT_GEN_CTRL, a0~
        zac a0~
        out DAC_CONTROL, a0~
        idle
        jmp __halt

; An interrupt is ignored unless the program fills its vector, or exports a handler by one of these names.
        rorg 0
__ignore_interrupt
        inte
        iret

dac_isr                 equ __ignore_interrupt
timer1_isr              equ __ignore_interrupt
timer2_isr              equ __ignore_interrupt
pd2_isr                 equ __ignore_interrupt
pd3_isr                 equ __ignore_interrupt
portf_isr               equ __ignore_interrupt
pd4_isr                 equ __ignore_interrupt
pd5_isr                 equ __ignore_interrupt

        aorg VECTOR_DAC
        data dac_isr
        aorg VECTOR_TIMER1
        data timer1_isr
        aorg VECTOR_TIMER2
        data timer2_isr
        aorg VECTOR_PD2
        data pd2_isr
        aorg VECTOR_PD3
        data pd3_isr
        aorg VECTOR_PORT_F
        data portf_isr
        aorg VECTOR_PD4
        data pd4_isr
        aorg VECTOR_PD5
        data pd5_isr
