; The bundled player `pcm`.

#DEFINE TALK_PCM 1
        include "player.asm"
