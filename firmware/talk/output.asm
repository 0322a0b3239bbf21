; Opening and closing the output: the clock, the DAC's resolution, over-sampling and volume.

; Readies the clock and the buffer, unless they already run at this rate. The DAC starts once the buffer is full.
; In: A0 = the rate in Hz.  Destroys: A0, A0~, A1, A1~, R0, DP, MR, PH, SV.
output_open
        cmp a0, *output_rate
        jnz output_reopen
        ret
output_reopen
        mov ph, a0
        mov a1, ph
        call output_close
        mov *output_rate, a1
        zac a0
        out DAC_CONTROL, a0
        call output_choose_resolution
        call output_choose_factor
        call output_set_clock
        call buffer_reset
#IFDEF TALK_HAS_TICK
        call tick_start
#ENDIF
        iret

; Out: A1 = pulse slots in a DAC period.  Destroys: A0, A0~, SV, PH, DP.
output_choose_resolution
        mov a0, *talk_dac_bits
        subb a0, 8
        cmpb a0, DAC_10_BITS
        jbe output_resolution_chosen
        movb a0, DAC_10_BITS
output_resolution_chosen
        or a0~, a0, DAC_ENABLE
        mov *output_control, a0~
        mov sv, a0
        mov a1, 256
        shltpl a1, a1
        add a0, a0, output_half_steps
        mov *dac_half_step, *a0
        ret

output_half_steps
        data 16, 8, 4

; Doubles the over-sampling factor until it reaches the setting or the most that the clock allows.
; In: A1 = pulse slots in a DAC period.  Out: A1 = pulse slots for a sample.  Destroys: A0, A0~, A1~, PH.
output_choose_factor
        mov a1~, DAC_FULL_SCALE
        mov ph, *dac_half_step
        sub a1~, a1~, ph                ; the greatest level that rounds without overflow
        movb a0, 1
        rtag *output_level_limit
        rtag *buffer_play_pointer
output_try_factor
        cmp a0, *talk_oversample
        jae output_factor_chosen
        cmp a1, 2 * TALK_MAX_CYCLES
        jae output_factor_chosen
        shlac a0, a0
        shlac a1, a1
        shrac a1~, a1~
        stag *output_level_limit
        stag *buffer_play_pointer
        jmp output_try_factor
output_factor_chosen
        mov *output_factor, a0
        mov *output_level_limit, a1~
        ret

; Sets the PLL and the PDM clock, and unmasks the DAC's interrupt.
; In: A1 = pulse slots for a sample.  Destroys: A0, A0~, A1, MR, PH.
output_set_clock
        mov a0~, INT_DAC
        cmp a1, TALK_MAX_CYCLES
        jbe output_cycles_known
        shrac a1, a1
        or a0~, a0~, PDM_FAST_CLOCK
output_cycles_known
        call output_set_control_bits
        call output_resting_clock
        and a0, a0, 0xFFFF - CLOCK_STOPS_IN_IDLE - CLOCK_MULTIPLIER
        mov mr, *output_rate
        mul a1                          ; the CPU's clock in steps of 65,536 Hz, rounded
        add a0, a0, ph
        subb a0, 1
        out CLK_SPD_CTRL, a0
        ret

; Replaces the two bits of INT_GEN_CTRL that the library owns; the application's handlers may change the others.
; In: A0~ = the bits.  Destroys: A0.
output_set_control_bits
        rpt 0
        intd
        in a0, INT_GEN_CTRL
        and a0, a0, 0xFFFF - INT_DAC - PDM_FAST_CLOCK
        or a0, a0~, a0
        out INT_GEN_CTRL, a0
        inte
        ret

; Out: A0 = the value of CLK_SPD_CTRL between phrases.
output_resting_clock
        mov a0, *talk_clock
        jnz output_clock_known
        mov a0, TALK_DEFAULT_CLOCK
output_clock_known
        ret

; Sets output_gain from talk_volume.  Destroys: A0, A0~, DP.
output_set_volume
        mov a0, *talk_volume
        subb a0, 1
        cmpb a0, TALK_LOUDEST
        jb output_volume_chosen
        movb a0, TALK_LOUDEST - 1
output_volume_chosen
        add a0, a0, output_gains
        mov a0, *a0
        mov a0~, *output_factor
        jmp output_gain_test
output_halve_gain
        shrac a0, a0
output_gain_test
        shrac a0~, a0~
        jnz output_halve_gain
        mov *output_gain, a0
        ret

; Q16, 4 dB apart. The last one takes a sample's 15 bits to the 13 of a DAC magnitude.
output_gains
        data 1638, 2597, 4115, 6523, 10338, 16384

; Plays what the buffer holds, then turns the DAC off and puts the clock back. Does nothing if the output is closed.
; Destroys: A0, A0~, R0, MR, PH.
output_close
        mov a0, *output_rate
        jz output_closed
        call buffer_drain
        zac a0~
        out DAC_CONTROL, a0~
        mov *output_rate, a0~
        call output_set_control_bits
        call output_resting_clock
        out CLK_SPD_CTRL, a0
output_closed
        ret
