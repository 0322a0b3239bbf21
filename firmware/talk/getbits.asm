; The speech stream: its bits, its length, and its words in either ROM.
; get_bits and take_samples work in any mode, and keep the modes and the test flags.

; Reads the next field of the stream, most significant bit first. Past the end of the stream come zeros.
; In: A0 = width in bits, 1 to 16.  Out: A0 = the field, and ZF.  Destroys: A0~, SV, PH, DP.
get_bits
        mov *service_stat, stat
        rxm
        mov a0~, *bit_count
        sub a0~, a0~, a0
        jnc get_bits_refill
        mov *bit_count, a0~
        mov sv, a0
        shltpl a0, *bit_buffer          ; the field moves out into PH
        mov *bit_buffer, a0
        mov stat, *service_stat
        mov a0, ph
        ret

get_bits_refill
        rovm
        negac a0~, a0~
        mov *bits_missing, a0~
        mov sv, *bit_count
        shltpl a0, *bit_buffer
        mov *service_scratch, ph        ; the field's upper bits
        call speech_next_word
        mov a0~, 16
        mov ph, *bits_missing
        sub a0~, a0~, ph
        mov *bit_count, a0~
        jz get_bits_done                ; the field is this whole word, which is one place more than SV can shift
        mov sv, *bits_missing
        shltpl a0, a0
        mov *bit_buffer, a0
        mov a0, ph
        shlapl a0, *service_scratch
get_bits_done
        mov stat, *service_stat
        mov a0, a0
        ret

; Counts samples off the length of the phrase.
; In: A0 = samples wanted.  Out: A0 = samples granted, 0 once the phrase has ended, and ZF.  Destroys: A0~.
take_samples
        mov *service_stat, stat
        rovm
        mov a0~, *samples_left
        sub a0~, a0~, a0
        mov *samples_left, a0~
        jc take_samples_done
        mov a0~, *samples_left_high
        jz take_samples_last
        sub a0~, a0~, 1
        mov *samples_left_high, a0~
        jmp take_samples_done
take_samples_last
        add a0, a0, *samples_left
        mov *samples_left, a0~
take_samples_done
        mov stat, *service_stat
        mov a0, a0
        ret

; Points the reader at a phrase.
; In: A0 = address, A0~ = page of the data ROM or TALK_PROGRAM_ROM.  Destroys: nothing.
speech_seek
        mov *speech_address, a0
        mov *speech_page, a0~
        ret

; Reads the next word of the stream, or 0 past its end.
; Out: A0 = the word.  Destroys: A0~, SV, PH, DP.
speech_next_word
        mov a0, *words_left
        jnz speech_count_word
        mov a0~, *words_left_high
        jz speech_past_stream
        sub a0~, a0~, 1
        mov *words_left_high, a0~
speech_count_word
        subb a0, 1
        mov *words_left, a0
; Falls into speech_read_word, which does the same whether or not the word belongs to the stream.
speech_read_word
        mov a0, *speech_page
        jns speech_read_data_rom
        mov a0, *speech_address
        js speech_give_up               ; past the end of the program ROM
        add a0~, a0, 1
        mov *speech_address, a0~
        mov a0, *a0
        ret

speech_read_data_rom
        andb a0, TALK_DATA_ROM_PAGES - 1
        out DATA_ROM_PAGE, a0
        mov a0, *speech_address
        out DATA_ROM_ADDRESS, a0
        in a0~, DATA_ROM_BYTE
        addb a0, 1
        out DATA_ROM_ADDRESS, a0
        addb a0, 1
        mov *speech_address, a0
        cc speech_turn_page
        in a0, DATA_ROM_BYTE
        mov sv, 8
        shlapl a0, a0~
        ret

; Moves the reader to the next page.  Destroys: A0.
speech_turn_page
        mov a0, *speech_page
        addb a0, 1
        mov *speech_page, a0
        ret

speech_past_stream
        mov a0, *grace_words_left
        jz speech_give_up
        subb a0, 1
        mov *grace_words_left, a0
        zac a0
        ret

; The phrase is damaged: the next take_samples ends it.  Out: A0 = 0.
speech_give_up
        zac a0
        mov *samples_left, a0
        mov *samples_left_high, a0
        ret

; Moves the reader past whatever the decoder left of the stream. It only ever moves forward.
; Needs STR = 0.  Destroys: A0, A0~ and the accumulators above them.
speech_skip_stream
        mov a0, *speech_page
        js speech_skip_program_rom
        movs a0, *words_left
        shlacs a0, a0
        adds a0, a0, *speech_address
        movs *speech_address, a0
        ret
speech_skip_program_rom
        mov a0, *words_left_high
        jnz speech_skip_to_rom_end
        mov a0, *words_left
        add a0, a0, *speech_address
        jnc speech_skipped
speech_skip_to_rom_end
        mov a0, 0x8000
speech_skipped
        mov *speech_address, a0
        ret
