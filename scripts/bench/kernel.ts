/**
 * JavaScript against WebAssembly as the translator's target, on one kernel: RPT 8, FIR over a tagged ring, with the
 * chip's state in memory and the same steps in both. Both are made afresh, as translated code is.
 */
import { branch, loop } from '../../src/chip/translator/wasm/code.ts';
import * as wasm from '../../src/chip/translator/wasm/expressions.ts';
import { encodeModule, instantiate } from '../../src/chip/translator/wasm/module.ts';

const TAPS = 10;
const CYCLES_PER_FILTER = 2 * TAPS + 1;
const COEFFICIENTS = 0x40;
const TAGS = 0x200;
const SUM = 0x400;

type Kernel = (filters: number) => number;

function freshMemory(): WebAssembly.Memory {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const words = new Int16Array(memory.buffer);
  for (let word = 0; word < COEFFICIENTS; word++) words[word] = word * 1237;
  words[TAGS / 2 + TAPS - 1] = 1;
  return memory;
}

function inJavaScript(): Kernel {
  const { buffer } = freshMemory();
  const source = `return (filters) => {
    let sample = 0, tag = 0, sum = cells[${SUM / 4}];
    do {
      let coefficient = ${COEFFICIENTS}, taps = ${TAPS};
      do {
        sum = (sum + Math.imul((words[sample >> 1] << 16) >> 16, (words[coefficient >> 1] << 16) >> 16)) | 0;
        const step = tag ? ${-2 * TAPS} : 2;
        tag = words[(${TAGS} + sample) >> 1];
        sample = (sample + step) & 0xffff;
        coefficient = (coefficient + 2) & 0xffff;
      } while (--taps);
      cells[${SUM / 4}] = sum;
    } while (--filters);
    return sum;
  };`;
  return new Function('words', 'cells', source)(new Uint16Array(buffer), new Int32Array(buffer));
}

function inWebAssembly(): Kernel {
  const { add, load, low16, mul, select, signExtend16, store, sub, when } = wasm;
  const locals = Array.from({ length: 7 }, (_, index) => new wasm.Local(index));
  const [filters, sample, tag, sum, coefficient, taps, step] = locals;
  const [eachFilter, eachTap] = [Symbol(), Symbol()];
  const word = (pointer: wasm.Local): wasm.Expr => signExtend16(load(2, 0, pointer.value));
  const body = [
    sum.set(load(4, SUM)),
    loop(eachFilter, [
      coefficient.set(COEFFICIENTS),
      taps.set(TAPS),
      loop(eachTap, [
        sum.set(add(sum.value, mul(word(sample), word(coefficient)))),
        step.set(select(tag.value, -2 * TAPS, 2)),
        tag.set(load(2, TAGS, sample.value)),
        sample.set(low16(add(sample.value, step.value))),
        coefficient.set(low16(add(coefficient.value, 2))),
        taps.set(sub(taps.value, 1)),
        when(taps.value, branch(eachTap)),
      ]),
      store(4, SUM, 0, sum.value),
      filters.set(sub(filters.value, 1)),
      when(filters.value, branch(eachFilter)),
    ]),
    sum.value,
  ];
  return instantiate(encodeModule([{ body, locals: locals.length }], 0), { memory: freshMemory(), functions: [] })[0];
}

export interface KernelSpeed {
  /** Chip cycles per host second over the first 50,000 cycles, compiling included, and once warm. */
  readonly cold: number;
  readonly warm: number;
  readonly result: number;
}

function measure(make: () => Kernel): KernelSpeed {
  const filtersPerCall = 48;
  const speedOver = (calls: number, start: number): number => {
    for (let call = 0; call < calls; call++) kernel(filtersPerCall);
    return (calls * filtersPerCall * CYCLES_PER_FILTER * 1000) / (performance.now() - start);
  };
  make();
  const start = performance.now();
  const kernel = make();
  const cold = speedOver(50, start);
  speedOver(100_000, start);
  return { cold, warm: speedOver(300_000, performance.now()), result: kernel(1) };
}

export function compareTargets(): { javaScript: KernelSpeed; webAssembly: KernelSpeed } {
  const speeds = { javaScript: measure(inJavaScript), webAssembly: measure(inWebAssembly) };
  if (speeds.javaScript.result !== speeds.webAssembly.result) throw new Error('the two kernels disagree');
  return speeds;
}
