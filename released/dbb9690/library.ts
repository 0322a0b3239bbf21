/** Uses each export of the library, and each member of `Chip`, as the release had them. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import {
  assemble,
  type BuildOptions,
  build,
  type CheckCode,
  Chip,
  type ChipOptions,
  type CoderName,
  type DeviceName,
  type EncodeOptions,
  encode,
  type Finding,
  type Firmware,
  FirmwareError,
  type GoldenOptions,
  type GoldenResult,
  InputError,
  type Measures,
  type Pcm,
  type Problem,
  type RunOptions,
  type Severity,
  type SpeechFile,
  writeWav,
} from 'msp50-harness';

const device: DeviceName = 'P614';
const buildOptions: BuildOptions = { device, defines: { UNUSED: '1' }, includeDirs: ['firmware'] };
const firmware: Firmware = build('firmware/keys.rpj', buildOptions);
assert.equal(firmware.device, device);
assert.equal(firmware.rom.length, 32768);
assert.equal(firmware.symbols.get('presses')?.kind, 'ram');

const code: CheckCode = 'dac-clip';
const severity: Severity = 'error';
const options: ChipOptions = {
  floating: 1,
  checks: { [code]: severity },
  display: 'hd44780 16x2 rs=PB0 rw=PB1 e=PB2 data=PA',
  engine: 'translator',
};
const patience: RunOptions = { timeout: '5s' };
const toy = new Chip(firmware, options);
toy.runTo('main', patience);
toy.write('presses', -2);
assert.deepEqual([toy.read('presses'), toy.readSigned('presses'), toy.read('PG0')], [0xfffe, -2, 0]);
toy.setVoltage('PD4', 1.5);
toy.runFor('20ms');
toy.drive('PF0', 0);
toy.run(patience);
assert.deepEqual([toy.readSigned('presses'), toy.read('PG')], [-1, 1]);
assert.ok(toy.seconds > 0.6 && toy.cycles > 4e6);
assert.equal(toy.display.length, 2);
const measures: Measures = toy.measures;
assert.ok(measures.peakLoad > 0 && measures.asleepShare > 0 && measures.awakeCycles > 0 && measures.worstLatency >= 0);
const findings: readonly Finding[] = toy.diagnostics;
assert.deepEqual(findings, []);
const exact: GoldenResult = toy.compareWithGolden('golden/suite/keys.wav');
assert.deepEqual(exact, { passed: true, message: '' });
const recording: GoldenOptions = { tolerance: 'snr>=40dB', update: true };
assert.equal(toy.compareWithGolden('new.wav').passed, false);
assert.equal(toy.compareWithGolden('new.wav', recording).passed, true);
assert.equal(toy.compareWithGolden('new.wav').passed, true);

const sound: Pcm = toy.audio;
writeWav('keys.wav', sound);
assert.deepEqual(readFileSync('keys.wav'), readFileSync('golden/suite/keys.wav'));

const player = new Chip('melp', { speech: 'speech/melp.qfm', phrases: ['two'], volume: 4, speed: 1.5, pitch: 0.8 });
player.run();
assert.equal(player.compareWithGolden('golden/suite/melp-changed.wav').passed, true);

const pressed = new Chip('firmware/keys.rpj', { stimulus: 'stimulus/press.csv', strict: true, seed: 1 });
pressed.runTo('speak');

const coder: CoderName = 'adpcm';
const encoding: EncodeOptions = { coder, bitrate: 32000, sampleRate: 8000, trim: true, normalize: true };
const speech: SpeechFile = await encode(['speech/one.wav'], encoding);
assert.deepEqual(
  speech.phrases.map(({ label }) => label),
  ['one'],
);
const spoken = new Chip(coder, { speech, device: 'C604', sampleRate: 8000, dacBits: 9, oversample: 2 });
spoken.run();
assert.equal(spoken.read('phrases_spoken'), 1);

const loaded = new Chip('images/pauses.bin', { speech: ['speech/celp.qfm'], phrases: ['two'], loadAt: 'one' });
loaded.runFor('500ms');
assert.equal(loaded.compareWithGolden('golden/suite/loaded-speech.wav').passed, true);

const endless = new Chip(assemble('start jmp start\n end start'), { engine: 'interpreter' });
assert.throws(
  () => endless.run({ timeout: '5000cy' }),
  (error) => error instanceof FirmwareError && Array.isArray(error.diagnostics),
);
assert.throws(
  () => assemble(' nop\n frob'),
  (error) => {
    const problems: readonly Problem[] = error instanceof InputError ? error.problems : [];
    return problems[0]?.line === 2;
  },
);
console.log('the library works');
