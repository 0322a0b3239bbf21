/** Finds the longest talk_tick with which each coder still plays the phrases of vectors/, joined, with no underrun. */
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Machine, Translator } from '../../src/chip/index.ts';
import { DECODER_NAMES } from '../../src/speech/coder.ts';
import { unpackPhrase } from '../../src/speech/phrase/header.ts';
import { readSpeechFile } from '../../src/speech/qfm/speech-file.ts';
import { formatQfm } from '../../src/speech/qfm/text.ts';
import { packagePath } from '../../src/support/package-path.ts';
import { buildFirmware, type Firmware } from '../../src/toolchain/index.ts';

const MOST_PASSES = 8192;

/** Each phrase follows each other, so that the ticks meet the joins at many phases. */
const programFor = (labels: readonly string[]): string => `#define TALK_AUTO 1
#define TALK_TICK 1
#include <msp50.h>
#include <talk.h>
#include "words.qfm"
constant int passes = 0, phrases[] = { ${labels} };
cmm_func talk_tick() { port_out(PORT_G, 1); for (int i = passes; i; i--); port_out(PORT_G, 0); }
cmm_func main() {
    talk_init();
    for (int i = 0; i < 32; i++) speak_more(phrases[i * i / 3 % ${labels.length}]);
    speak_finish();
}`;

function build(phrases: readonly Uint16Array[]): Firmware {
  const folder = mkdtempSync(join(tmpdir(), 'tick-budget-'));
  const labelled = phrases.map((words, index) => ({ label: `phrase${index}`, words }));
  try {
    writeFileSync(join(folder, 'words.qfm'), formatQfm(labelled));
    writeFileSync(join(folder, 'main.cmm'), programFor(labelled.map(({ label }) => label)));
    return buildFirmware([join(folder, 'main.cmm')]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The cycles of the longest tick, or undefined if the DAC went without a sample. */
function longestTick(firmware: Firmware, passes: number, translator: Translator): number | undefined {
  const rom = firmware.rom.with(firmware.symbols.get('_passes')?.value ?? 0, passes);
  const machine = new Machine({ rom, translator });
  let [began, longest] = [0, 0];
  machine.pins.listen((_, levels) => {
    if (levels & 1) began = machine.cycles;
    else longest = Math.max(longest, machine.cycles - began);
    if (machine.diagnostics.length > 0) machine.requestStop();
  });
  machine.run();
  return machine.diagnostics.length > 0 ? undefined : longest;
}

const folder = packagePath('vectors');
const all = readdirSync(folder)
  .filter((name) => name.endsWith('.qfm'))
  .flatMap((name) => readSpeechFile(join(folder, name)).phrases.map(({ words }) => words));

console.log('| Coder | Longest tick, cycles |\n|---|---|');
for (const coder of DECODER_NAMES) {
  const phrases = all.filter((words) => {
    const header = unpackPhrase(words)?.header;
    return header?.coder === coder && header.sampleRate === 8000;
  });
  if (phrases.length === 0) continue;
  const firmware = build(phrases);
  const translator = new Translator();
  let [passes, cycles] = [0, 0];
  for (let step = MOST_PASSES / 2; step >= 32; step /= 2) {
    const longest = longestTick(firmware, passes + step, translator);
    if (longest !== undefined) [passes, cycles] = [passes + step, longest];
  }
  console.log(`| ${coder} | ${cycles} |`);
}
