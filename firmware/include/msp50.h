/* The chip as C-- sees it: its ports, interrupts and sleep. A macro that is not used costs nothing. */
#ifndef MSP50_H
#define MSP50_H

/* PORT_A, INT_GEN_CTRL, INT_TIMER1 and every other name that assembly has. */
#include "msp50.irx"

/* A port is part of its instruction, so it must be a constant. */
#define port_in(port) __port_in(port)
#define port_out(port, value) __port_out(port, value)

/* These change some bits of a port, and let no handler in between the read and the write. */
#define port_set(port, bits) __uninterrupted(port_out(port, port_in(port) | (bits)))
#define port_clear(port, bits) __uninterrupted(port_out(port, port_in(port) & ~(bits)))

/* The two halves of a label in the data ROM, for speak_data_rom. They are constants, so a table can hold them. */
#define page_of(label) __page_of(label)
#define address_in_page(label) __address_in_page(label)

#define interrupts_on() __interrupts_on()
#define interrupts_off() __interrupts_off()

/* The IDLE instruction alone. An unmasked interrupt ends it, whether interrupts are on or off. */
#define idle() __idle()

/* What CLK_SPD_CTRL holds while the chip is awake. The port cannot be read, so define this if you change the clock. */
#ifndef AWAKE_CLOCK
#define AWAKE_CLOCK (CLOCK_CRYSTAL | CLOCK_8_MHZ)
#endif

/* Each sleeps until an unmasked interrupt, and puts the clock back before the handler runs. */
#define sleep_light() __sleep(AWAKE_CLOCK)                       /* only the CPU stops */
#define sleep_mid() __sleep((AWAKE_CLOCK) | CLOCK_STOPS_IN_IDLE) /* the PLL too */
#define sleep_deep() __sleep(CLOCK_STOPS_IN_IDLE)                /* the oscillator too, so only a pin wakes the chip */

#define __sleep(clock)                                                          \
    __uninterrupted((port_out(INT_GEN_CTRL, port_in(INT_GEN_CTRL) | WAKE_ARMED), \
                     port_out(CLK_SPD_CTRL, clock), idle(), port_out(CLK_SPD_CTRL, AWAKE_CLOCK)))

#endif
