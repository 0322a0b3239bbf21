; What the interrupt handlers of C-- share, but for the DAC's. While the DAC's interrupt is unmasked, a handler runs
; with interrupts on, so that it cannot keep a sample waiting. Should another C-- handler's interrupt come meanwhile,
; it is only noted, and served afterwards: these handlers never interrupt one another or themselves.

        include <msp50.irx>

HANDLER_RUNNING         equ 0x8000

        global __interrupt

; Serves an interrupt and returns from it. The compiler makes the entry that jumps here, and __call_handler.
; In: A0 = the source's bit; STAT and then A0 of the interrupted code are on the stack.  Destroys: nothing.
        rorg 0
__interrupts_waiting    resw 1          ; the bits of the sources, and HANDLER_RUNNING
__interrupt
        addb r7, 2
        mov *r7, a0~
        or a0, *__interrupts_waiting
        js __interrupt_defer
$serve_lowest
        rovm
        negac a0~, a0
        and a0~, a0~, a0
        xor a0, a0~, a0
        or a0, a0, HANDLER_RUNNING
        mov *__interrupts_waiting, a0
        in a0, INT_GEN_CTRL
        andb a0, INT_DAC
        jz $call_handler
        inte
$call_handler
        call __call_handler             ; with A0~ = the source's bit
        rpt 0
        intd
        mov a0, *__interrupts_waiting
        andb a0, 0xFF
        mov *__interrupts_waiting, a0
        jnz $serve_lowest
$leave
        mov a0~, *r7--
        mov a0, *r7--
        mov stat, *r7--
        inte
        iret

; Another handler is running, so this one waits its turn.
__interrupt_defer
        mov *__interrupts_waiting, a0
        jmp $leave
