; The cosine, by a table and straight lines between its entries.

#IFNDEF DSP_PI

DSP_PI                  equ 0x4000
DSP_SEGMENT_BITS        equ 8

; In: A0 = an angle, from 0 to less than DSP_PI.  Out: A0 = its cosine, Q15.
; Needs XM = 1 and FM = 0.  Destroys: A0~, MR, UM, PH, SV, DP.
dsp_cosine
        mov sv, 16 - DSP_SEGMENT_BITS
        shltpl a0~, a0
        movu mr, a0~                    ; how far into the segment, Q16
        mov a0, ph
        add a0, a0, dsp_cosines
        mov a0~, *a0
        addb a0, 1
        mov a0, *a0
        sub a0, a0, a0~
        mul a0
        add a0, a0~, ph
        ret

; 32767 cos(k pi / 64), rounded.
dsp_cosines
        data 32767, 32728, 32609, 32412, 32137, 31785, 31356, 30852
        data 30273, 29621, 28898, 28105, 27245, 26319, 25329, 24279
        data 23170, 22005, 20787, 19519, 18204, 16846, 15446, 14010
        data 12539, 11039, 9512, 7962, 6393, 4808, 3212, 1608
        data 0, -1608, -3212, -4808, -6393, -7962, -9512, -11039
        data -12539, -14010, -15446, -16846, -18204, -19519, -20787, -22005
        data -23170, -24279, -25329, -26319, -27245, -28105, -28898, -29621
        data -30273, -30852, -31356, -31785, -32137, -32412, -32609, -32728
        data -32767

#ENDIF
