; What an application calls. Each of these routines keeps R5, R6, R7, the accumulator pointers, STR and the modes,
; and may destroy the accumulators and every other register. Those that speak return A0 = 1, or A0 = 0 and ZF set if
; the words are no phrase or its decoder is not linked. After speak_stop they return 2, with the DAC off.

; Gives every setting its default. Call it once, before any other routine.
talk_init
        zac a0
        mov r0, talk_volume
        rpt TALK_CLEARED_WORDS - 2
        mov *r0++, a0
        ret

; Speaks a phrase, and returns when it has been heard and the DAC is off.
; In: A0 = its address in the program ROM.
speak
        mov a0~, TALK_PROGRAM_ROM
; Falls into speak_data_rom, which does the same from the data ROM of a C601 or C605.
; In: A0 = the byte address within the page, A0~ = the page.
speak_data_rom
        call speech_seek
        call talk_enter
        call phrase_play
        jmp speak_close

; Speaks a phrase, but returns as soon as its last sample is in the buffer, so that another can follow with no gap.
; Within half a millisecond, speak again or call speak_finish. Interrupts stay on.
; In: as for speak.
speak_more
        mov a0~, TALK_PROGRAM_ROM
; Falls into speak_more_data_rom.  In: as for speak_data_rom.
speak_more_data_rom
        call speech_seek
; Falls into speak_next, which is speak_more for the phrase that lies after the last one spoken.
speak_next
        call talk_enter
        call phrase_play
#IFDEF TALK_HAS_STOP
        cmpb a3, STOP_RESULT
        jz speak_close
#ENDIF
        call talk_leave
        inte
        iret

; Waits until all that is in the buffer has been heard, and turns the DAC off.
speak_finish
        call talk_enter
speak_close
        call output_close
        jmp talk_leave

; Saves the caller's registers and turns interrupts on.  Destroys: R0.
talk_enter
        mov *caller_stat, stat
        mov *caller_r5, r5
        mov *caller_r6, r6
        mov *caller_str, str
        mov r0, caller_pointers
        mov *r0++, ap0
        mov *r0++, ap1
        mov *r0++, ap2
        mov *r0++, ap3
#IFDEF TALK_HAS_STOP
        call stop_drop_old_request
#ENDIF
        inte
; Falls into talk_set_modes, which sets the modes, STR and the pointers as a decoder expects them.  Destroys: MR.
talk_set_modes
        sxm
        rfm
        rovm
        mov mr, 0                       ; clears UM
        mov str, 0
        mov ap0, 0
        mov ap1, 4
        mov ap2, 8
        mov ap3, 12
        ret

; Restores the caller's registers.
; In: A3 = a result.  Out: the caller's A0 = that result.  Destroys: R0, PH.
talk_leave
        mov ph, a3
        mov r0, caller_pointers
        mov ap0, *r0++
        mov ap1, *r0++
        mov ap2, *r0++
        mov ap3, *r0++
        mov str, *caller_str
        mov r6, *caller_r6
        mov r5, *caller_r5
        mov stat, *caller_stat
        mov a0, ph
        ret
