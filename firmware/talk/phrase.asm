; One phrase, from its header to its last sample.

; Decodes the phrase at the reader's position into the buffer, and leaves the reader at the word after it.
; Out: A3 = 1, or 2 if it was stopped, or 0 if there is no phrase that a linked decoder can play.
; Destroys: all but R7.
phrase_play
        call phrase_read_header
        jntf1 phrase_refused
        mov a2, *phrase_format
        andb a2, PHRASE_CODER
        shrac a2, a2
        cmpb a2, 2 * PHRASE_CODERS
        jae phrase_refused
        add a2, a2, talk_decoders
        mov a2~, *a2
        jz phrase_refused

        call phrase_choose_rate
        call output_open
        call output_set_volume
        mov a0, *talk_speed
        call phrase_voice_factor
        mov *voice_speed, a0
        mov a0, *talk_pitch
        call phrase_voice_factor
        mov *voice_pitch, a0

        addb a2, 1
        mov a2, *a2
        call phrase_clear_overlay
        mov r6, talk_overlay
        mov a2, a2~
        call talk_set_modes
#IFDEF TALK_HAS_STOP
        call stop_prepare
#ENDIF
        call *a2

#IFDEF TALK_HAS_STOP
phrase_decoded
#ENDIF
        call talk_set_modes
        call speech_skip_stream
        movb a3, 1
#IFDEF TALK_HAS_STOP
        jmp stop_note_result
#ELSE
        ret
#ENDIF
phrase_refused
        zac a3
        ret

; Reads the header and readies the bit reader.
; Out: TF1 = whether it is a header of this format.  Destroys: A0, A0~, SV, PH, DP.
phrase_read_header
        call speech_read_word
        mov *phrase_format, a0
        and a0, a0, PHRASE_KIND
        cmp a0, PHRASE_VERSION_1
        mov tf1, z
        jntf1 phrase_header_read
        call speech_read_word
        mov *samples_left, a0
        call speech_read_word
        mov *words_left, a0
        call phrase_read_high_half
        mov *samples_left_high, a0
        call phrase_read_high_half
        mov *words_left_high, a0
        movb a0, PHRASE_GRACE_WORDS
        mov *grace_words_left, a0
        zac a0
        mov *bit_buffer, a0
        mov *bit_count, a0
phrase_header_read
        ret

; Out: A0 = the next word of a long header, or 0 for a short one; TF1 is cleared if it is too great.
; Destroys: A0~, SV, PH, DP.
phrase_read_high_half
        mov a0, *phrase_format
        andb a0, PHRASE_LONG
        cnz speech_read_word
        cmpb a0, PHRASE_MAX_HIGH_HALF
        and tf1, be
        ret

; Out: A0 = the rate to play at, in Hz.  Destroys: A0~.
phrase_choose_rate
        mov a0, *talk_sample_rate
        sub a0~, a0, TALK_RATE_MIN
        cmp a0~, TALK_RATE_MAX - TALK_RATE_MIN
        jbe phrase_rate_chosen
        mov a0, *phrase_format
        andb a0, PHRASE_10KHZ
        jnz phrase_rate_10khz
        mov a0, 8000
        ret
phrase_rate_10khz
        mov a0, 10000
phrase_rate_chosen
        ret

; In: A0 = a speed or pitch setting.  Out: A0 = the same, or unity if it is out of range.  Destroys: A0~.
phrase_voice_factor
        sub a0~, a0, TALK_VOICE_MIN
        cmp a0~, TALK_VOICE_MAX - TALK_VOICE_MIN
        jbe phrase_factor_chosen
        mov a0, TALK_VOICE_UNITY
phrase_factor_chosen
        ret

; Zeroes a decoder's RAM and its tags. No hardware loop, as the last phrase may still be playing.
; In: A2 = words.  Destroys: A0, A2, R0.
phrase_clear_overlay
        mov r0, talk_overlay
        zac a0
        jmp phrase_clear_test
phrase_clear_word
        mov *r0, a0
        rtag *r0++
phrase_clear_test
        subb a2, 1
        jc phrase_clear_word
        ret
