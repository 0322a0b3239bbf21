import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Translator } from '../chip/index.ts';
import { BuildCache, Simulation, usualProbes } from '../simulation/simulation.ts';
import { packagePath } from '../support/package-path.ts';
import { scratchFolder } from '../testing/command.ts';
import { assembleText, buildFirmware } from '../toolchain/index.ts';
import { buildPlayer } from './build.ts';
import { loadPrebuilt, savePrebuilt, translateFirmware } from './prebuilt.ts';

test('a prebuilt player is the firmware that its sources give, and names no path of the machine that built it', () => {
  const folder = scratchFolder();
  savePrebuilt(folder, 'pcm', buildPlayer('pcm'));
  expect(loadPrebuilt(folder, 'pcm').firmware).toEqual(buildPlayer('pcm'));
  expect(readFileSync(join(folder, 'players/pcm.prebuilt')).includes(packagePath())).toBe(false);
});

test('it is passed over once an included file has changed, or if it is missing or damaged', () => {
  const folder = scratchFolder({
    'main.asm': ' INCLUDE "level.irx"\nstart MOVB A0, LEVEL\n END start',
    'level.irx': 'LEVEL EQU 1',
  });
  expect(loadPrebuilt(folder, 'pcm')).toBeUndefined();
  savePrebuilt(folder, 'pcm', buildFirmware([join(folder, 'main.asm')]));
  expect(loadPrebuilt(folder, 'pcm')).toBeDefined();
  writeFileSync(join(folder, 'level.irx'), 'LEVEL EQU 2');
  expect(loadPrebuilt(folder, 'pcm')).toBeUndefined();
  writeFileSync(join(folder, 'players/pcm.prebuilt'), 'rubbish');
  expect(loadPrebuilt(folder, 'pcm')).toBeUndefined();
});

test('no name, comment or text of a firmware reaches its translation', () => {
  const moduleOf = (label, text) => {
    const source = `${label} ADDB A0, 1 ; ${text}\n JMP ${label}\n TEXT "${text}"\n END ${label}`;
    return translateFirmware(assembleText(source, { file: `${text}.asm` })).module;
  };
  const plain = moduleOf('start', 'plain');
  expect(WebAssembly.Module.exports(new WebAssembly.Module(plain))).not.toEqual([]);
  expect(moduleOf('constructor', "`');process.exit(7);")).toEqual(plain);
});

test('the probes of a run leave the code that came with a player in place', () => {
  const player = buildPlayer('pcm');
  const translation = translateFirmware(player, usualProbes(player));
  const translator = new Translator({ translation, threshold: 2 ** 30 });
  const cache = Object.assign(new BuildCache(), { translator: () => translator });
  const simulation = new Simulation({ firmware: 'pcm', speech: [packagePath('vectors', 'pcm.qfm')] }, cache);
  simulation.run();
  expect(translator.statistics.executedCycles).toBeGreaterThan(0.9 * simulation.machine.measures.awakeCycles);
});
