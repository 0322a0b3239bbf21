; The bundled player `fm`.

#DEFINE TALK_FM 1
        include "player.asm"
