; The library as C-- calls it: see talk.h. The last argument lies just below the saved TOS.
; Each routine has the result and the effects of the one that it jumps to; a set_ routine destroys only A0.

TALK_LAST_ARGUMENT      equ -2
TALK_ARGUMENT_BEFORE    equ -4

        global _talk_init, _speak, _speak_more, _speak_data_rom, _speak_more_data_rom, _speak_finish
        global _set_volume, _set_speed, _set_pitch, _set_output

_talk_init
        jmp talk_init

_speak
        mov a0, *r7 + TALK_LAST_ARGUMENT
        jmp speak

_speak_more
        mov a0, *r7 + TALK_LAST_ARGUMENT
        jmp speak_more

_speak_data_rom
        mov a0~, *r7 + TALK_ARGUMENT_BEFORE
        mov a0, *r7 + TALK_LAST_ARGUMENT
        jmp speak_data_rom

_speak_more_data_rom
        mov a0~, *r7 + TALK_ARGUMENT_BEFORE
        mov a0, *r7 + TALK_LAST_ARGUMENT
        jmp speak_more_data_rom

_speak_finish
        jmp speak_finish

_set_volume
        mov a0, *r7 + TALK_LAST_ARGUMENT
        mov *talk_volume, a0
        ret

_set_speed
        mov a0, *r7 + TALK_LAST_ARGUMENT
        mov *talk_speed, a0
        ret

_set_pitch
        mov a0, *r7 + TALK_LAST_ARGUMENT
        mov *talk_pitch, a0
        ret

_set_output
        mov a0, *r7 + TALK_ARGUMENT_BEFORE
        mov *talk_dac_bits, a0
        mov a0, *r7 + TALK_LAST_ARGUMENT
        mov *talk_oversample, a0
        ret
