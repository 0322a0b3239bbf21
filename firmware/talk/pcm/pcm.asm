; 8-bit PCM: each byte of the stream is the top half of a sample, in two's complement.

PCM_BITS                equ 8
PCM_BLOCK_SAMPLES       equ 64

; Plays the open stream.  Destroys: A0, A0~, A1, MR, PH, SV, DP.
pcm_decode
        movb a0, PCM_BLOCK_SAMPLES
        call take_samples
        jz pcm_done
        mov ph, a0
        mov a1, ph
pcm_next_sample
        movb a0, PCM_BITS
        call get_bits
        mov sv, 16 - PCM_BITS
        shltpl a0, a0
        call put_sample
        subb a1, 1
        jnz pcm_next_sample
        jmp pcm_decode
pcm_done
        ret
