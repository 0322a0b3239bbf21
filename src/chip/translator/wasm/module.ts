/** The binary format, as far as translated code needs it. */
import { type BranchHint, type Code, toBytes, unsigned } from './code.ts';

/** Takes one integer, which is its local 0, and returns one. */
export type CompiledFunction = (argument: number) => number;

/** Every import has this type. */
export type HostFunction = (a: number, b: number, c: number, d: number) => number;

export interface FunctionCode {
  readonly body: Code;
  /** Counts the parameter too. */
  readonly locals: number;
}

export interface Environment {
  readonly memory: WebAssembly.Memory;
  /** Give it only to code that calls through it: the engine keeps every importer alive, with a copy of the table. */
  readonly table?: WebAssembly.Table;
  readonly functions: readonly HostFunction[];
}

const PREAMBLE = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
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

/** Everything before the functions' bodies. */
function header(count: number, imports: number, hasTable: boolean): Code {
  const signature = (parameters: number): Code => [FUNCTION_TYPE, vector(Array(parameters).fill(I32)), vector([I32])];
  const numbered = (length: number, item: (index: number) => Code): Code[] =>
    Array.from({ length }, (_, index) => item(index));
  return [
    PREAMBLE,
    section(SECTION.type, [signature(1), signature(4)]),
    section(SECTION.import, [
      [name('state'), name('memory'), KIND.memory, ANY_SIZE],
      ...(hasTable ? [[name('state'), name('table'), KIND.table, FUNCTION_REFERENCE, ANY_SIZE]] : []),
      ...numbered(imports, (index) => [name('host'), name(`${index}`), KIND.function, 1]),
    ]),
    section(
      SECTION.function,
      numbered(count, () => 0),
    ),
    section(
      SECTION.export,
      numbered(count, (index) => [name(`${index}`), KIND.function, unsigned(imports + index)]),
    ),
  ];
}

/** An engine that does not know this section passes over it. */
function hintSection(hintsByFunction: readonly BranchHint[][], imports: number): Code {
  const functions = hintsByFunction.map((hints, index) => [
    unsigned(imports + index),
    vector(hints.sort(([a], [b]) => a - b).map(([offset, isLikely]) => [unsigned(offset), vector([Number(isLikely)])])),
  ]);
  return [SECTION.custom, vector([...toBytes([name('metadata.code.branch_hint'), vector(functions)])])];
}

function lengthOf(pieces: readonly Uint8Array[]): number {
  return pieces.reduce((total, { length }) => total + length, 0);
}

/** A module that imports a memory, so many host functions and perhaps a table, and exports all of `functions`. */
export function encodeModule(
  functions: readonly FunctionCode[],
  imports: number,
  hasTable = false,
): Uint8Array<ArrayBuffer> {
  const hints = functions.map((): BranchHint[] => []);
  const bodies = functions.map(({ body, locals }, index) =>
    toBytes([vector([[unsigned(locals - 1), I32]]), body, END], hints[index]),
  );
  const code = [toBytes(unsigned(bodies.length)), ...bodies.flatMap((body) => [toBytes(unsigned(body.length)), body])];
  const sections = [header(bodies.length, imports, hasTable), hintSection(hints, imports)];
  const pieces = [toBytes([sections, SECTION.code, unsigned(lengthOf(code))]), ...code];
  const bytes = new Uint8Array(lengthOf(pieces));
  let offset = 0;
  for (const piece of pieces) {
    bytes.set(piece, offset);
    offset += piece.length;
  }
  return bytes;
}

/** The module's functions, in order. */
export function instantiate(
  module: Uint8Array<ArrayBuffer>,
  { memory, table, functions }: Environment,
): CompiledFunction[] {
  const imports = { state: { memory, ...(table && { table }) }, host: Object.fromEntries(functions.entries()) };
  return Object.values(new WebAssembly.Instance(new WebAssembly.Module(module), imports).exports) as CompiledFunction[];
}
