; The MELP decoder, the twin of src/speech/melp/synthesiser.ts.
;
;   dispersed pulses --> voiced bands --+
;                                       +--> enhancement --> gain --> synthesis filter --> put_sample
;   noise -----------> the other bands -+

        include "../vocoder/vocoder.asm"

MELP_ORDER              equ 12
MELP_BANDS              equ 5
MELP_PULSE_TAPS         equ 32
MELP_MIXING_TAPS        equ 25
MELP_VOICED_FROM        equ 0x2000
MELP_MARGIN             equ 160

; The delay lines lie end to end, oldest sample first, in a window that slides up by a word for each
; sample. That moves them all on at once: the oldest word of each becomes the newest of the one below.
; As byte offsets into the window, and into melp_taps:
MELP_SPEECH_LINE        equ 0
MELP_ENHANCED_LINE      equ MELP_SPEECH_LINE + 2 * (MELP_ORDER + 1)
MELP_MIXED_LINE         equ MELP_ENHANCED_LINE + 2 * (MELP_ORDER + 1)
MELP_NOISE_LINE         equ MELP_MIXED_LINE + 2 * (MELP_ORDER + 1)
MELP_PULSE_LINE         equ MELP_NOISE_LINE + 2 * MELP_MIXING_TAPS
MELP_PULSES_TO_COME     equ MELP_PULSE_LINE + 2 * MELP_MIXING_TAPS

; Words moved at a time, through the accumulators below A3.
MELP_BLOCK              equ 11
MELP_WINDOW_WORDS       equ MELP_PULSES_TO_COME / 2 + MELP_PULSE_TAPS
MELP_SLIDE_WORDS        equ 3 * MELP_BLOCK
        .assert MELP_WINDOW_WORDS % MELP_BLOCK == 0, "melp_slide_back moves whole blocks"

        .overlay vocoder_own_ram
melp_taps               resw MELP_PULSES_TO_COME / 2    ; Q12; Q15 for the noise and the pulses
melp_lines              resw MELP_WINDOW_WORDS + MELP_SLIDE_WORDS       ; zero above the window
melp_noise_strengths    resw MELP_BANDS ; Q15
melp_slide              resw 1          ; bytes from melp_lines to the window
melp_filter_life        resw 1          ; samples until the taps may be renewed
        .endoverlay
MELP_OWN_WORDS          equ (melp_filter_life + 2 - vocoder_own_ram) / 2
        .assert melp_filter_life + 2 == talk_overlay + 2 * MELP_RAM_WORDS, "MELP_RAM_WORDS is wrong"

; Plays a phrase whose header has been read.  Destroys: everything.
melp_decode
        call melp_find_pitch_shift
        call range_start
        call range_even_decision
        mov a0, melp_format
        mov r0, *voice_speed
        mov a1, melp_quantiser_0
        jntf1 vocoder_decode
        mov a1, melp_quantiser_1
        jmp vocoder_decode

melp_format
        data 1 + MELP_ORDER, MELP_BANDS + 1, MELP_VOICED_FROM, MELP_MARGIN, MELP_OWN_WORDS
        data melp_order_angles, melp_start_period, melp_next_sample

; Finds the logarithm of voice_pitch, to 1/128 octave, by trying one bit after another.
; Out: vocoder_pitch_shift.  Destroys: A0, A0~, A1, A1~, A2, MR, PH, SV.
melp_find_pitch_shift
        sfm
        mov a1, 10 * VOCODER_OCTAVE     ; of 8 times the lowest pitch
        mov a1~, 2 * VOCODER_OCTAVE
melp_try_bit
        add a1, a1~, a1
        mov ph, a1
        mov a0, ph
        call vocoder_exp2
        mov sv, 3
        shlspl a0, *voice_pitch
        jle melp_bit_settled
        sub a1, a1, a1~
melp_bit_settled
        shrac a1~, a1~
        cmp a1~, VOCODER_OCTAVE / 128
        jge melp_try_bit
        sub a1, a1, 11 * VOCODER_OCTAVE ; of 8 times the natural pitch
        mov *vocoder_pitch_shift, a1
        rfm
        ret

; Spaces the angles of vocoder_to.  Destroys: A0, R0, R4, R5, PH.
melp_order_angles
        mov r0, vocoder_to + VOCODER_ANGLES
        movb r5, 2 * MELP_ORDER
        movb a0, MELP_MARGIN
        jmp lsf_space

; Out: A0 = the sample.  Destroys: AC0-AC10, R0, R1, R4, R5, MR, PH, SV.
melp_next_sample
        mov r5, *melp_slide
        addb r5, 2
        cmpb r5, 2 * MELP_SLIDE_WORDS
        crz melp_slide_back
        mov *melp_slide, r5
        add r5, melp_lines

        mov a0, *r5+MELP_PULSES_TO_COME-2
        sub a0, a0, *vocoder_offset
        mov *r5+MELP_PULSES_TO_COME-2, a0
        mov mr, VOCODER_NOISE_LEVEL
        mulr *vocoder_noise
        mov *r5+MELP_PULSE_LINE-2, ph

; Mix them. Two FIRs, so that the DAC's interrupt need not wait for fifty taps.
        mov r0, r5
        addb r0, MELP_NOISE_LINE
        mov r1, melp_taps + MELP_NOISE_LINE
        mov mr, *r1++
        mov a1, 0x8000                  ; rounds the high word
        zac a2
        rpt MELP_MIXING_TAPS - 2
        fir a1, *r0++
        rpt MELP_MIXING_TAPS - 2
        fir a1, *r0++
        mov *r5+MELP_NOISE_LINE-2, a2

; Enhance: the poles, then the zeros. The tap for the word that is about to be made is zero.
        rfm
        mov r0, r5
        addb r0, MELP_ENHANCED_LINE
        mov r1, melp_taps + MELP_ENHANCED_LINE
        mov mr, *r1++
        movs a1, filter_rounding
        rpt 2 * (MELP_ORDER + 1) - 2
        fir a1, *r0++
        call filter_result
        mov *r5+MELP_MIXED_LINE-2, a2

; Synthesise. The newest word of the speech line first holds the input, whose tap is the gain.
        mov *r5+MELP_ENHANCED_LINE-2, a2
        mov r0, r5
        mov r1, melp_taps + MELP_SPEECH_LINE
        mov mr, *r1++
        movs a1, filter_rounding
        rpt MELP_ORDER + 1 - 2
        fir a1, *r0++
        call filter_result
        mov *r5+MELP_ENHANCED_LINE-2, a2
        sfm

; The filter runs at half scale, so that a clipped peak does not disturb it. If it overflows even
; so, it could go on ringing from limit to limit, and is cleared.
        cmp a2, 0x7FFF
        jz melp_overflowed
        cmp a2, -0x8000
        jnz melp_double
melp_overflowed
        zac a0
        rpt MELP_ORDER + 1 - 2
        mov *r5++, a0
melp_double
        mov ph, a2
        mov a0, ph
        sovm
        add a0, a0, ph
        rovm
        ret

; Moves the window from the top of melp_lines to the bottom, and clears what lies above it.
; Out: R5 = 0.  Destroys: AC0-AC10, R0, R1, R4.
melp_slide_back
        mov str, MELP_BLOCK - 2
        mov r0, melp_lines + 2 * MELP_SLIDE_WORDS
        mov r1, melp_lines
        movb r4, MELP_WINDOW_WORDS / MELP_BLOCK
melp_move_next_block
        movs a0, *r0++
        movs *r1++, a0
        subb r4, 1
        jrnz melp_move_next_block
        mov str, 0
        zac a0
        rpt MELP_SLIDE_WORDS - 2
        mov *r1++, a0
        movb r5, 0
        ret

        include "period.asm"
        include "filters.generated.asm"
        include "quantisers.generated.asm"
        include "../dsp/range.asm"
        include "../dsp/lsf.asm"
        include "../dsp/filter.asm"
