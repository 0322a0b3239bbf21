; The spectral envelope of CELP, the twin of src/speech/celp/envelope.ts.
; These routines destroy any accumulator but the range decoder's, and R0-R5.

; Starts from a flat spectrum.
celp_start_envelope
        mov r0, celp_lsf
        zac a0
celp_next_flat_lsf
        add a0, a0, DSP_PI / (CELP_ORDER + 1)
        mov *r0++, a0
        cmp r0, celp_lsf + 2 * CELP_ORDER
        jrnz celp_next_flat_lsf
        ret

; Reads a frame's LSFs: a prediction from the last frame's, plus a vector from each stage in use.
celp_read_envelope
        mov r0, celp_lsf
        mov r1, celp_old_lsf
        call celp_copy
        mov a1, celp_stage_count_trees
        movb a2, CELP_STAGE_COUNTS
        mov mr, *celp_stage_count
        call celp_read_in_context
        mov *celp_stage_count, a2
        jz celp_envelope_read           ; no stage: the envelope stays

        mov *celp_stages_left, a2
        call celp_predict_lsf
        mov a0, celp_stage_sizes
        mov *celp_next_size, a0
        mov a0, celp_lsf_stages
        mov *celp_next_stage, a0
        mov a1, celp_stage_vector_trees
celp_next_vector
        call celp_read_vector
        call celp_add_to_lsf
        mov a0, *celp_stages_left
        subb a0, 1
        mov *celp_stages_left, a0
        jnz celp_next_vector

        mov r0, celp_lsf
        movb r5, 2 * CELP_ORDER
        movb a0, CELP_LSF_GAP
        jmp lsf_space
celp_envelope_read
        ret

; Reads which vector of the next stage to use.
; In: A1 = the stage's tree.  Out: A2 = the vector's ROM address, A1 = the next stage's tree.
celp_read_vector
        mov a2, *celp_next_size
        mov a2, *a2
        mov *celp_next_size, dp
        mov a2~, *celp_next_stage
        mov *celp_this_stage, a2~
        mov mr, CELP_ORDER
        mulapl a2~, a2
        mov *celp_next_stage, a2~
        call range_symbol
        mov mr, CELP_ORDER
        multpl a2, a2
        add a2, a2, *celp_this_stage
        ret

; Replaces the LSFs by what they predict for the next frame. Falls into celp_add_to_lsf.
celp_predict_lsf
        mov a0, CELP_LSF_MEMORY
        movu mr, a0
        mov r0, celp_lsf
celp_scale_next_lsf
        mulr *r0
        mov *r0++, ph
        cmp r0, celp_lsf + 2 * CELP_ORDER
        jrnz celp_scale_next_lsf
        mov a2, celp_lsf_offsets

; Adds a vector to the LSFs.  In: A2 = its ROM address.  Keeps A1.
celp_add_to_lsf
        mov r0, celp_lsf
celp_add_next_lsf
        mov a2~, *a2
        mov ph, a2~
        mov a0, *r0
        add a0, a0, ph
        mov *r0++, a0
        addb a2, 1
        cmp r0, celp_lsf + 2 * CELP_ORDER
        jrnz celp_add_next_lsf
        ret

; Moves a step from the old LSFs towards the new, and makes the subframe's predictor of them.
celp_make_predictor
        mov a0, *celp_old_share
        sub a0, a0, 0x10000 / CELP_SUBFRAMES
        mov *celp_old_share, a0
        movu mr, a0
        mov r0, celp_old_lsf
        mov r1, celp_lsf
        mov r2, celp_predictor
celp_blend_next_lsf
        mov a0, *r0++
        sub a0, a0, *r1
        mul a0
        mov a0, *r1++
        add a0, a0, ph
        mov *r2++, a0
        cmp r1, celp_lsf + 2 * CELP_ORDER
        jrnz celp_blend_next_lsf

        mov r0, celp_predictor
        mov r2, celp_predictor
        mov r3, celp_speech
        movb r5, 2 * CELP_ORDER
        jmp lsf_to_predictor
