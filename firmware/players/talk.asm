; The bundled player `talk`, which holds every decoder.

        include "player.asm"
