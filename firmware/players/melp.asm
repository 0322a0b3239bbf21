; The bundled player `melp`.

#DEFINE TALK_MELP 1
        include "player.asm"
