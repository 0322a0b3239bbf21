; Stopping a phrase: linked only into a program that names speak_stop. A request is the tag of output_gain, which
; put_sample loads anyway. The fade and the way out of the decoder are the same for every coder.

STOP_FADE_SAMPLES       equ 64
STOP_RESULT             equ 2

stop_loss               resw 1          ; Q15: the share of each sample that the fade takes away
stop_frame              resw 1          ; R7 just inside the decoder

        global speak_stop, _speak_stop

; Asks for the speech to end.  Destroys: nothing, not even a flag.
speak_stop
_speak_stop
        stag *output_gain
        iret

; Drops a request that came while nothing was playing.  Destroys: R0.
stop_drop_old_request
        mov r0, *output_rate
        jrne stop_request_kept
        rtag *output_gain
stop_request_kept
        iret

; Notes where the decoder's frame will lie, so phrase_play must call it just before the decoder.  Destroys: A0.
stop_prepare
        mov *stop_frame, r7
; Falls into stop_reset_fade.  Destroys: A0.
stop_reset_fade
        zac a0
        mov *stop_loss, a0
        iret

; Fades a sample for put_sample. At silence it abandons the decoder instead, as if that had returned.
; In: A0 = the sample; XM = 1.  Out: A0 = the same, faded; MR = output_gain; FM = 0.  Destroys: A0~, PH, OM.
stop_fade
        rovm
        mov a0~, *stop_loss
        add a0~, a0~, 0x8000 / STOP_FADE_SAMPLES
        mov *stop_loss, a0~
        jxs stop_abandon_decoder
        mov mr, a0~
        sfm
        mul a0
        sub a0, a0, ph
        rfm
        mov mr, *output_gain
        iret
stop_abandon_decoder
        mov r7, *stop_frame
        mov tos, *r7--
        jmp phrase_decoded

; Out: A3 = STOP_RESULT if any sample of the phrase was faded, or else as it was.  Destroys: A0.
stop_note_result
        mov a0, *stop_loss
        jz stop_reset_fade
        movb a3, STOP_RESULT
        jmp stop_reset_fade
