; Waits for PF0 to go low, then lights PG0 and says "two".
        include <talk/init.asm>
        external speak, two

presses resw 1

main    in a0, PORT_F
        shrac a0, a0
        jc main
        movb a0, 1
        out PORT_G, a0
        mov a0, two
        call speak
        add a0, a0, *presses
        mov *presses, a0
        jmp halt
