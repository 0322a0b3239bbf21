; What all the bundled players share. A player speaks the phrases that lie one after another from `speech_data`,
; until it meets a word that opens no phrase. Then it halts.

INIT_SETTLE_MS          equ 0           ; a player is made for the emulator, whose PLL locks at once

        include <talk/talk.asm>

; ---- Configuration words, for the harness to patch. The first six are in the order of the library's settings.
config_volume           data 0
config_speed            data 0
config_pitch            data 0
config_sample_rate      data 0
config_dac_bits         data 0
config_oversample       data 0
CONFIG_SETTINGS         equ 6
config_data_rom         data 0          ; not 0: first speak those from the start of the data ROM

phrases_spoken          resw 1

main
        mov a0, config_volume
        mov str, CONFIG_SETTINGS - 2
        movs *talk_volume, *a0

        mov a0, config_data_rom
        mov a0, *a0
        jz player_program_rom
        zac a0
        zac a0~
        call speak_more_data_rom
        call player_speak_rest
player_program_rom
        mov a0, speech_data
        call speak_more
        call player_speak_rest
        call speak_finish
        jmp halt

player_count_phrase
        add a0, a0, *phrases_spoken
        mov *phrases_spoken, a0
        call speak_next
; Speaks on for as long as there are phrases.
; In: A0 = 1 if the last call found one, and ZF.  Destroys: as speak_next.
player_speak_rest
        jnz player_count_phrase
        ret

        include <talk/init.asm>

; The harness loads speech here, and a .qfm file that is linked after a player lands here too.
speech_data
