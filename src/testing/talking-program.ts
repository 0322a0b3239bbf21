/** C-- programs that speak given phrases, for the tests of ticks, stops and handlers. */
import { Machine, TICKS_PER_SECOND, Translator } from '../chip/index.ts';
import { attachStrictChecks } from '../debug/strict/index.ts';
import { formatQfm } from '../speech/qfm/text.ts';
import { buildFirmware, describeAddress, type Firmware } from '../toolchain/index.ts';
import { sourcesOf } from './cmm/run.ts';

export interface TalkingRun {
  machine: Machine;
  samples: Int16Array;
  /** Each as its code and place. */
  findings: string[];
  /** A C-- global, as a signed number. */
  read(name: string): number;
}

export interface TalkingOptions {
  strict?: boolean;
  /** Values for `constant` globals. */
  constants?: Record<string, number>;
  prepare?(machine: Machine): void;
}

const translators = new WeakMap<Firmware, Translator>();

/** `body` follows the includes of <talk.h>, <msp50.h> and the phrases; `defines` come before them. */
export function buildTalking(
  phrases: Record<string, Uint16Array>,
  body: string,
  defines: readonly string[] = [],
  others: Record<string, string> = {},
): Firmware {
  const head = ['TALK_AUTO', ...defines].map((name) => `#define ${name} 1\n`).join('');
  return buildFirmware(
    sourcesOf({
      'main.cmm': `${head}#include <talk.h>\n#include <msp50.h>\n#include "words.qfm"\n${body}`,
      'words.qfm': formatQfm(Object.entries(phrases).map(([label, words]) => ({ label, words }))),
      ...others,
    }),
  );
}

/** From a random power-up to the halt. Read its variables before the next run: the runs share a translator. */
export function runTalking(firmware: Firmware, { strict, constants = {}, prepare }: TalkingOptions = {}): TalkingRun {
  const addressOf = (name: string): number => firmware.symbols.get(`_${name}`)?.value ?? Number.NaN;
  const translator = translators.get(firmware) ?? new Translator();
  translators.set(firmware, translator);
  const rom = firmware.rom.slice();
  for (const [name, value] of Object.entries(constants)) rom[addressOf(name)] = value;
  const machine = new Machine({ rom, translator, randomSeed: 3 });
  if (strict) attachStrictChecks(machine, firmware);
  prepare?.(machine);
  const stop = machine.run({ untilTime: 10 * TICKS_PER_SECOND });
  const findings = machine.diagnostics.map(({ code, pc }) => `${code} in ${describeAddress(firmware, pc)}`);
  return {
    machine,
    samples: machine.recording.samples,
    findings: stop === 'halt' ? findings : [...findings, `no halt: ${stop}`],
    read: (name) => (machine.get(`ram:${addressOf(name) / 2}`) << 16) >> 16,
  };
}
