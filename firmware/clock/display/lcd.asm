; A driver for an HD44780 character display, called from C--. The data bus is port A; RS, R/W and E are PB0 to PB2.
; Every routine destroys A0, A0~ and TF1.

        include <msp50.irx>

LCD_DATA                equ PORT_A
LCD_DATA_CONTROL        equ PORT_A_CONTROL
LCD_SIGNALS             equ PORT_B
LCD_SIGNALS_CONTROL     equ PORT_B_CONTROL
LCD_RS                  equ 0x01        ; a character, not an instruction
LCD_READ                equ 0x02
LCD_E                   equ 0x04

LCD_BUSY                equ 0x80        ; in the status
LCD_CLEAR               equ 0x01
LCD_CURSOR_MOVES_RIGHT  equ 0x06
LCD_ON_WITHOUT_CURSOR   equ 0x0C
LCD_8_BITS_2_LINES      equ 0x38
LCD_FIRST_ROW           equ 0x80
LCD_SECOND_ROW          equ 0xC0

LCD_PULSE_CYCLES        equ 4           ; E must be high for 450 ns at the lowest supply
ARGUMENT                equ -2

        global _lcd_setio, _lcd_init, _lcd_move, _lcd_write

; lcd_setio(): makes the three signals outputs, all low.
_lcd_setio
        zac a0
        out LCD_SIGNALS, a0
        movb a0, LCD_RS | LCD_READ | LCD_E
        out LCD_SIGNALS_CONTROL, a0
        iret

; lcd_init(): clears the display and turns it on. It must have had 40 ms since power-up.
_lcd_init
        movb a0, LCD_8_BITS_2_LINES
        call lcd_instruct
        movb a0, LCD_CURSOR_MOVES_RIGHT
        call lcd_instruct
        movb a0, LCD_CLEAR
        call lcd_instruct
        movb a0, LCD_ON_WITHOUT_CURSOR
        jmp lcd_instruct

; lcd_move(row): goes to the start of row 0 or 1.
_lcd_move
        mov a0, *r7 + ARGUMENT
        mov tf1, z
        movb a0, LCD_FIRST_ROW
        jtf1 lcd_instruct
        movb a0, LCD_SECOND_ROW
; Falls into lcd_instruct.  In: A0 = an instruction.
lcd_instruct
        call lcd_load_bus
        zac a0~
        jmp lcd_strobe

; lcd_write(character)
_lcd_write
        mov a0, *r7 + ARGUMENT
        call lcd_load_bus
        mov a0~, LCD_RS
; Falls into lcd_strobe, which pulses E.  In: A0~ = RS and R/W.  Out: A0 = what was on the data bus.
lcd_strobe
        out LCD_SIGNALS, a0~
        or a0, a0~, LCD_E
        out LCD_SIGNALS, a0
        rpt LCD_PULSE_CYCLES - 2
        nop
        in a0, LCD_DATA
        out LCD_SIGNALS, a0~
        iret

; Waits until the display is ready, and then drives its data bus.  In: A0 = the byte.
lcd_load_bus
        out LCD_DATA, a0                ; held in the port's latch until the pins are outputs again
        zac a0
        out LCD_DATA_CONTROL, a0
        mov a0~, LCD_READ
lcd_wait
        call lcd_strobe
        andb a0, LCD_BUSY
        jnz lcd_wait
        movb a0, 0xFF
        out LCD_DATA_CONTROL, a0
        iret
