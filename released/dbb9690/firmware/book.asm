; Says "one" from the data ROM.
#DEFINE TALK_MELP 1
        include <talk/talk.asm>
        include <talk/init.asm>
        external one

main    mov a0~, one >> 16
        mov a0, one & 0xFFFF
        call speak_data_rom
        jmp halt
