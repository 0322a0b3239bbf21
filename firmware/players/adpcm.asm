; The bundled player `adpcm`.

#DEFINE TALK_ADPCM 1
        include "player.asm"
