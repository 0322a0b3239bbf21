; The interrupts of PD2 to PD5, for buttons.cmm. The handlers keep every register;
; the other routines destroy A0, A0~ and R0.

        include <msp50.irx>

FIRST_PIN               equ 0x04        ; PD2
PIN_COUNT               equ 4

        global _startButtons, _takeEdges, _readLowPins, pd2_isr, pd3_isr, pd4_isr, pd5_isr
        external event_came

edge_seen               resw PIN_COUNT  ; only the tags are used

pd2_isr
        stag *edge_seen
        jmp edge_return
pd3_isr
        stag *edge_seen + 2
        jmp edge_return
pd4_isr
        stag *edge_seen + 4
        jmp edge_return
pd5_isr
        stag *edge_seen + 6
edge_return
        stag *event_came
        inte
        iret

; startButtons()
_startButtons
        in a0, INT_GEN_CTRL
        or a0, a0, INT_PD2 | INT_PD3 | INT_PD4 | INT_PD5
        out INT_GEN_CTRL, a0
        iret

; takeEdges(): the pins whose interrupt has come since the last call.
_takeEdges
        zac a0
        mov a0~, FIRST_PIN
        mov r0, edge_seen
edge_test
        cmp a0, *r0                     ; only to load the word's tag
        jntag edge_next
        rtag *r0
        or a0, a0~, a0
edge_next
        shlac a0~, a0~
        addb r0, 2
        cmp r0, edge_seen + 2 * PIN_COUNT
        jrne edge_test
        iret

; readLowPins()
_readLowPins
        in a0, PORT_D
        xorb a0, 0xFF
        iret
