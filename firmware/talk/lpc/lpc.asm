; The LPC decoder, the twin of src/speech/lpc/synthesiser.ts.
;
;   chirp or noise --> gain --> ten-stage lattice --> put_sample

        include "../vocoder/vocoder.asm"

LPC_ORDER               equ 10
LPC_CHIRP_TAPS          equ 20
LPC_VOICED_FROM         equ 0x4000
LPC_MARGIN              equ 512         ; keeps every reflection coefficient within 0.996
LPC_OWN_WORDS           equ 2 * LPC_ORDER + 5
LPC_NATURAL_SPEED       equ 256

        .overlay vocoder_own_ram
lpc_reflections         resw LPC_ORDER  ; Q15
lpc_backward            resw LPC_ORDER + 1      ; the wave that enters each stage; the last is never used
lpc_gain                resw 2          ; Q12, as a string whose high word stays zero
lpc_chirp               resw 1          ; the ROM address of its next sample
lpc_chirp_end           resw 1
        .endoverlay
        .assert lpc_chirp_end + 2 == vocoder_own_ram + 2 * LPC_OWN_WORDS, "LPC_OWN_WORDS is wrong"
        .assert lpc_chirp_end + 2 == talk_overlay + 2 * LPC_RAM_WORDS, "LPC_RAM_WORDS is wrong"

; Plays a phrase whose header has been read.  Destroys: everything.
lpc_decode
        call range_start
        mov a0, lpc_format
        mov a1, lpc_quantiser_0
        mov r0, LPC_NATURAL_SPEED
        jmp vocoder_decode

lpc_format
        data 1 + LPC_ORDER, 1, LPC_VOICED_FROM, LPC_MARGIN, LPC_OWN_WORDS
        data lpc_on_knot, lpc_start_period, lpc_next_sample

; A lattice is stable whatever the order of its angles.
lpc_on_knot
        iret

; Each reflection coefficient is the cosine of its angle. Also sets the gain and starts the chirp.
; Destroys: A0, A0~, R0, R1, R4, MR, UM, PH, SV, DP.
lpc_start_period
        mov a0, *vocoder_now + VOCODER_GAIN
        call vocoder_exp2
        mov *lpc_gain, a0
        rfm
        mov a0, lpc_chirps
        movb mr, LPC_CHIRP_TAPS
        mulapl a0, *vocoder_phase
        mov *lpc_chirp, a0
        addb a0, LPC_CHIRP_TAPS
        mov *lpc_chirp_end, a0
        mov r0, vocoder_now + VOCODER_ANGLES
        mov r1, lpc_reflections
        movb r4, LPC_ORDER
lpc_next_reflection
        mov a0, *r0++
        call dsp_cosine
        mov *r1++, a0
        subb r4, 1
        jrnz lpc_next_reflection
        sfm
        ret

; Out: A0 = the sample.  Destroys: A0~, A1, A2, R0, R1, R4, MR, PH, SV, DP.
lpc_next_sample
        call lpc_source
        mov mr, a0
        rfm
        multpls a1, *lpc_gain
        adds a1, a1, filter_rounding
        call filter_result              ; A2 = the forward wave
        sfm
        sovm
        mov r0, lpc_backward + 2 * (LPC_ORDER - 1)
        mov r1, lpc_reflections + 2 * (LPC_ORDER - 1)
        movb r4, LPC_ORDER
lpc_next_stage
        mov mr, *r1--
        mulr *r0
        add a2, a2, ph
        mul a2
        mov a0, *r0--
        sub a0, a0, ph
        mov *r0+4, a0                   ; into the stage before
        subb r4, 1
        jrnz lpc_next_stage
        mov *lpc_backward, a2
        mov ph, a2                      ; the lattice runs at half scale
        mov a0, ph
        add a0, a0, ph
        rovm
        ret

; Out: A0 = the next sample of the chirp, or of the noise.  Destroys: A0~, A1, MR, PH, DP.
lpc_source
        mov mr, *vocoder_height
        jxz lpc_hiss
        zac a0
        mov a0~, *lpc_chirp
        mov a1, *lpc_chirp
        cmp a1, *lpc_chirp_end
        jz lpc_chirp_over
        addb a1, 1
        mov *lpc_chirp, a1
        mov a0, *a0~
        mul a0
        mov a0, ph
lpc_chirp_over
        sub a0, a0, *vocoder_offset
        ret
lpc_hiss
        mov mr, VOCODER_NOISE_LEVEL
        mulr *vocoder_noise
        mov a0, ph
        ret

        include "filters.generated.asm"
        include "quantisers.generated.asm"
        include "../dsp/range.asm"
        include "../dsp/cosine.asm"
        include "../dsp/filter.asm"
