; The bundled player `talk_fm`, which holds the music decoder beside those of `talk`.

#DEFINE TALK_PCM 1
#DEFINE TALK_ADPCM 1
#DEFINE TALK_LPC 1
#DEFINE TALK_CELP 1
#DEFINE TALK_MELP 1
#DEFINE TALK_FM 1
        include "player.asm"
