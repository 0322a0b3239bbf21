; The CELP decoder, the twin of src/speech/celp/decoder.ts.
;
;   pulses --> pitch filter --> + noise --> envelope filter --> de-emphasis --> put_sample
;
; One stream format serves every bit rate. A3 and A3~ belong to the range decoder throughout,
; and any routine may destroy MR, UM, PH, SV, DP and TF1.

        include "format.irx"

; Words moved at a time: the accumulators below A3.
CELP_BLOCK              equ 12
        .assert CELP_ORDER == CELP_BLOCK && CELP_HISTORY % CELP_BLOCK == 0, "celp_copy moves whole blocks"

; Plays a phrase whose header has been read.  Destroys: everything.
celp_decode
        call range_start
        call celp_start_envelope
celp_next_subframe
        movb a0, CELP_SUBFRAME
        call take_samples
        jz celp_done
        mov *celp_samples, a0
        mov a0, *celp_old_share
        cz celp_read_frame_header
        call celp_read_pitch
        call celp_make_predictor
        call celp_make_pitch_filter
        call celp_read_density
        call celp_play_subframe
        call celp_keep_history
        jmp celp_next_subframe
celp_done
        ret

; Reads the envelope and the noise level of a frame.  Destroys: AC0-AC11, A0~-A2~, R0, R1, R4, R5.
celp_read_frame_header
        call celp_read_envelope
        mov a1, celp_noise_step_trees
        movb a2, CELP_LEVELS
        call range_symbol
        add a2, a2, *celp_noise_level
        andb a2, CELP_LEVELS - 1
        mov *celp_noise_level, a2
        add a2, a2, celp_amplitudes
        mov *celp_noise_amplitude, *a2
        ret

; Reads a symbol through one of a row of trees.
; In: A1 = the first tree, A2 = the size of each, MR = the context.  Out: A2 = the symbol, with ZF.
; Destroys: A1, A2~, and what the range decoder does.
celp_read_in_context
        multpl a2~, a2
        mov ph, a2~
        add a1, a1, ph
        jmp range_symbol

; Makes and plays the samples that take_samples granted. Each FIR leaves its register one past its
; last tap; no word is tagged, so none wraps.
; In: R2 = the sample under the pitch filter's first tap; A1~ as celp_read_density left it.
; Destroys: R0-R6, A0, A1, A2.
celp_play_subframe
        mov r0, celp_past_speech
        mov r4, celp_excitation
        mov r5, *celp_samples
        movb r6, CELP_SUBFRAME
celp_next_sample
        subb r6, 1                      ; the samples of the subframe after this one
        call celp_read_pulse
        mov *r4, a2
        mov ap2, 5                      ; A2 is the high word of the string at A1

        mov r3, celp_pitch_taps         ; pitch filter
        mov mr, *r3++
        movs a1, filter_rounding
        rpt CELP_PITCH_TAPS - 2
        fir a1, *r2++
        subb r2, 2 * (CELP_PITCH_TAPS - 1)
        call filter_result
        sovm
        add a2, a2, *r4
        mov *r4++, a2
        rovm

        mov a0, CELP_NOISE_INCREMENT    ; noise
        mov mr, CELP_NOISE_MULTIPLIER
        mulapl a0, *celp_noise
        mov *celp_noise, a0
        mov mr, a0
        mulr *celp_noise_amplitude
        sovm
        add a2, a2, ph
        rovm
        mov *r0+2*CELP_ORDER, a2

        mov r1, celp_predictor          ; envelope filter
        mov mr, *r1++
        movs a1, filter_rounding
        rpt CELP_ORDER - 2
        fir a1, *r0++
        call filter_result
        sovm
        add a2, a2, *r0
        mov *r0, a2
        subb r0, 2 * (CELP_ORDER - 1)

        mov mr, CELP_EMPHASIS           ; de-emphasis
        mulr *celp_output               ; Q15 without FM: to half scale
        add a2, a2, ph
        mov ph, a2
        mov a0, ph
        add a0, a0, ph                  ; back to full scale
        rovm
        mov *celp_output, a0
        call put_sample

        mov ap2, 8
        subb r5, 1
        jrnz celp_next_sample
        ret

; Moves the excitation and the speech back by a subframe.  Destroys: AC0-AC11, R0, R1, R4.
; Falls into celp_copy.
celp_keep_history
        mov r0, celp_past_excitation + 2 * CELP_SUBFRAME
        mov r1, celp_past_excitation
        movb r4, CELP_HISTORY / CELP_BLOCK
celp_keep_next_block
        call celp_copy
        subb r4, 1
        jrnz celp_keep_next_block
        mov r0, celp_past_speech + 2 * CELP_SUBFRAME
        mov r1, celp_past_speech

; Copies CELP_BLOCK words.
; In: R0 = from, R1 = to.  Out: both just past them.  Destroys: AC0-AC11.
celp_copy
        mov str, CELP_BLOCK - 2
        movs a0, *r0++
        movs *r1++, a0
        mov str, 0
        ret

        include "envelope.asm"
        include "excitation.asm"
        include "tables.generated.asm"
        include "../dsp/range.asm"
        include "../dsp/lsf.asm"
        include "../dsp/filter.asm"
