; The bundled player `lpc`.

#DEFINE TALK_LPC 1
        include "player.asm"
