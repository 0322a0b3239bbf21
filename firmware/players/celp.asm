; The bundled player `celp`.

#DEFINE TALK_CELP 1
        include "player.asm"
