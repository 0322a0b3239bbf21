; Speaks a phrase that runs from the third page of a C605's data ROM into the fourth, then one from the program ROM.

        chip_type MSP50C605
#DEFINE TALK_ADPCM 1
#DEFINE TALK_CELP 1
        include <talk/talk.asm>
        include <talk/init.asm>

main
        mov a0, door & 0xFFFF
        mov a0~, door >> 16
        call speak_more_data_rom
        mov a0, two
        call speak
        jmp halt

        include "../digits.qfm"

        .datarom 0x2FF00
        include "../adpcm.qfm"
