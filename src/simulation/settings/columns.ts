/** The suite columns that set up a run. `exec` takes each as an option, and this text is its help. */
export const SETTING_COLUMNS = {
  firmware: 'A ROM image, a source or project file, or a bundled player: celp, melp, lpc, adpcm, pcm, talk',
  speech: 'Speech data to load: .qfm files, or raw big-endian words',
  phrase: 'The labels to play, in order (default: all)',
  load_at: 'The symbol or word address that receives the speech (default: speech_data)',
  device: "C614, P614, C604, C601 or C605 (default: the firmware's, else C614)",
  sample_rate: 'Sets a bundled player; for any firmware, the rate that the DAC must have',
  dac_bits: '8, 9 or 10',
  oversample: 'DAC periods for each sample: 1, 2, 4 or 8',
  volume: "A bundled player's volume, from 1 to 6",
  speed: 'MELP speed, as a factor from 0.5 to 2',
  pitch: 'MELP pitch, as a factor from 0.5 to 2',
  set: 'NAME=VALUE to apply after reset: a register, flag, symbol, ram:WORD, tag:WORD or rom:WORD',
  stimulus: 'A CSV file of time,pin,level',
  floating: 'What an input reads when nothing drives it or pulls it up: 0 or 1 (default: 1)',
  display: 'A character display on the pins, such as "hd44780 16x2 rs=PB0 rw=PB1 e=PB2 data=PA"',
  until: 'End at this symbol, address or emulated time',
  duration: 'End after this emulated time: 250ms, 2s, 5000cy',
  timeout: 'Fail after this emulated time (default: 60s)',
  expect: 'What must hold at the end, such as "count=3; PG=0x00FF; load<=60%"',
  checks: 'Severities of checks, such as "dac-clip=error; lost-interrupt=off"',
} as const;

export type SettingColumn = keyof typeof SETTING_COLUMNS;
export const SETTING_COLUMN_NAMES = Object.keys(SETTING_COLUMNS) as SettingColumn[];

/** The columns that hold lists with ";" between entries, so that their options can be repeated. */
export const LIST_COLUMNS: readonly SettingColumn[] = ['speech', 'phrase', 'set', 'expect', 'checks'];

/** `sample_rate` is `sample-rate` on the command line. */
export function optionName(column: string): string {
  return column.replaceAll('_', '-');
}
