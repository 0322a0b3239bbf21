; Calling the application's talk_tick during speech: linked only if TALK_TICK is defined.
; Ticks are counted in samples as they enter the buffer, so one may come up to a whole buffer later than the last did.

tick_period             resw 1          ; samples
tick_countdown          resw 1

; Chooses the period, so that it and the buffer together last under 10 ms, and ticks once before the DAC starts.
; Destroys: A0, A0~, R0, MR, PH, SV, DP.
tick_start
        mov sv, 16 - 7
        shltpl a0, *output_rate
        mov a0, ph                      ; the samples in 7.8 ms
        subb a0, TALK_BUFFER_WORDS - 6  ; 6 more are under 2.2 ms at any rate
        cmpb a0, TALK_BUFFER_WORDS
        jbe tick_period_known
        movb a0, TALK_BUFFER_WORDS
tick_period_known
        mov *tick_period, a0
        call tick_run
        jmp talk_set_modes

; Destroys: A0, A0~, R0, MR, PH, SV, DP and STAT, as talk_tick may.
tick_run
        mov r0, *tick_period
        mov *tick_countdown, r0
        call talk_tick
tick_returned
        inte
        iret
