; The decoders that were chosen, and the table through which a phrase finds its own.

#IF TALK_PCM
pcm_rom_start
        include "pcm/pcm.asm"
pcm_rom_end
#ELSE
pcm_decode              equ 0
#ENDIF

#IF TALK_ADPCM
adpcm_rom_start
        include "adpcm/adpcm.asm"
adpcm_rom_end
#ELSE
adpcm_decode            equ 0
#ENDIF

#IF TALK_LPC
lpc_rom_start
        include "lpc/lpc.asm"
lpc_rom_end
#ELSE
lpc_decode              equ 0
#ENDIF

#IF TALK_CELP
celp_rom_start
        include "celp/celp.asm"
celp_rom_end
#ELSE
celp_decode             equ 0
#ENDIF

#IF TALK_MELP
melp_rom_start
        include "melp/melp.asm"
melp_rom_end
#ELSE
melp_decode             equ 0
#ENDIF

#IF TALK_HAS_FM
fm_rom_start
        include "fm/fm.asm"
fm_rom_end
#ENDIF

; By the coder's number: its entry (0 if it is not linked), and its words of RAM.
talk_decoders
        data pcm_decode, PCM_RAM_WORDS
        data adpcm_decode, ADPCM_RAM_WORDS
        data lpc_decode, LPC_RAM_WORDS
        data celp_decode, CELP_RAM_WORDS
        data melp_decode, MELP_RAM_WORDS
#IF TALK_HAS_FM
        data fm_decode, FM_RAM_WORDS
#ENDIF
