/** Small programs for the tests of simulations and suites. */
import { parseSettings, type SettingCells, type SimulationSettings } from '../simulation/settings/settings.ts';
import { Simulation } from '../simulation/simulation.ts';
import { assembleText } from '../toolchain/index.ts';

/** A program that sets up its stack and an 8.192 MHz clock, runs `body`, and halts at `done`. */
export function program(body: string, data = ''): string {
  return `
count   RESW 1
buffer  RESW 4
flag    RESB 1
other   RESB 1
stack   RESW 16
        RORG 0
start   MOV  R7, stack
        MOV  A0, 0x027C
        OUT  0x3D, A0
${body}
done    ZAC  A0
        OUT  0x34, A0
        OUT  0x38, A0
        IDLE
unused  JMP  unused
${data}
        END  start
`;
}

export const RAMP_SAMPLES = 40;

/** A .qfm of DAC words that rise by `step` pulses. */
export function rampSpeech(step = 8): string {
  const words = Array.from({ length: RAMP_SAMPLES }, (_, index) => 8 * step * (index + 1));
  return `ramp\n        DATA ${words.join(', ')}\n`;
}

/** Sends the words at `speech_data` to the DAC at 8 kHz, and counts them in `count`. */
export const RAW_PLAYER = program(
  `
        MOV  A0, 0x0001
        OUT  0x38, A0
        MOV  A0, dac_mode
        MOV  A0, *A0
        OUT  0x34, A0
        MOV  AP1, 4
        MOV  A1, speech_data
next    MOV  A1~, *A1
        OUT  0x30, A1~
        ZAC  A0
        OUT  0x39, A0
        IDLE
        ADD  A1, A1, 1
        MOV  A0, *count
        ADD  A0, A0, 1
        MOV  *count, A0
        CMP  A0, ${RAMP_SAMPLES}
        JNE  next`,
  'dac_mode DATA 0x0006',
);

export const ENDLESS = program('spin    JMP  spin');

/** Sets up a run of `source` from the cells of a suite row. */
export function simulate(source: string, cells: SettingCells = {}, more: Partial<SimulationSettings> = {}): Simulation {
  return new Simulation({ ...parseSettings(cells), firmware: assembleText(source, { file: 'test.asm' }), ...more });
}
