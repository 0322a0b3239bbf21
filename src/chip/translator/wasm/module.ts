/** The binary format, as far as a module of one function needs it. */
import { type Code, toBytes, unsigned } from './code.ts';

/** Takes one integer, which is its local 0, and returns one. */
export type CompiledFunction = (argument: number) => number;

/** Every import has this type. */
export type HostFunction = (a: number, b: number, c: number, d: number) => number;

export interface Environment {
  readonly memory: WebAssembly.Memory;
  /** Give it only to code that calls through it: the engine keeps every importer alive, with a copy of the table. */
  readonly table?: WebAssembly.Table;
  readonly functions: readonly HostFunction[];
}

const PREAMBLE = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const KIND = { function: 0, table: 1, memory: 2 } as const;
const I32 = 0x7f;
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const ANY_SIZE = [0, 0];
const END = 0x0b;

function vector(items: readonly Code[]): Code {
  return [unsigned(items.length), items];
}

function name(text: string): Code {
  return vector([...text].map((letter) => letter.charCodeAt(0)));
}

function section(id: number, items: readonly Code[]): Code {
  return [id, vector([...toBytes(vector(items))])];
}

/** Everything before the function's body. */
function header(imports: number, hasTable: boolean): Code {
  const signature = (parameters: number): Code => [FUNCTION_TYPE, vector(Array(parameters).fill(I32)), vector([I32])];
  return [
    PREAMBLE,
    section(SECTION.type, [signature(1), signature(4)]),
    section(SECTION.import, [
      [name('state'), name('memory'), KIND.memory, ANY_SIZE],
      ...(hasTable ? [[name('state'), name('table'), KIND.table, FUNCTION_REFERENCE, ANY_SIZE]] : []),
      ...Array.from({ length: imports }, (_, index) => [name('host'), name(`${index}`), KIND.function, 1]),
    ]),
    section(SECTION.function, [0]),
    section(SECTION.export, [[name('run'), KIND.function, imports]]),
  ];
}

/** `locals` counts the parameter too. */
export function compile(body: Code, locals: number, { memory, table, functions }: Environment): CompiledFunction {
  const code = toBytes([vector([[unsigned(locals - 1), I32]]), body, END]);
  const sizes = toBytes([1, unsigned(code.length)]);
  const start = toBytes([
    header(functions.length, table !== undefined),
    SECTION.code,
    unsigned(sizes.length + code.length),
    [...sizes],
  ]);
  const bytes = new Uint8Array(start.length + code.length);
  bytes.set(start);
  bytes.set(code, start.length);
  const host = Object.fromEntries(functions.entries());
  const instance = new WebAssembly.Instance(new WebAssembly.Module(bytes), {
    state: { memory, ...(table && { table }) },
    host,
  });
  return instance.exports.run as CompiledFunction;
}
