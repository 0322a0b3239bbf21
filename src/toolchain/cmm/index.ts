/** The C-- compiler: preprocess, parse, check, generate. */
import { join, resolve } from 'node:path';
import type { Problem } from '../../support/errors.ts';
import type { Origin } from '../assembler/source.ts';
import { checkFile } from './check/checker.ts';
import { LabelMaker } from './check/program.ts';
import { Diagnostics } from './diagnostics.ts';
import type { FilePosition } from './generate/data.ts';
import { writeHandlerEntries, writeTickEntry } from './generate/entries.ts';
import type { CompiledFile } from './generate/footprint.ts';
import { generate } from './generate/generator.ts';
import type { Listing } from './generate/listing.ts';
import { Cursor } from './parse/cursor.ts';
import { parseFile } from './parse/statements.ts';
import { LIBRARY_FOLDER, readSource } from './preprocess/files.ts';
import { type Link, type PreprocessOptions, preprocess } from './preprocess/preprocessor.ts';

export interface CmmOptions extends PreprocessOptions {
  /** Each file's initial values lead on to the next one's. By default the file is the only one in C--. */
  position?: FilePosition;
}

export interface CmmAssembly {
  /** The C-- file that it is made from. */
  path: string;
  assembly: string;
  /** The C-- source of each line of `assembly`. */
  origins: (Origin | undefined)[];
}

export interface CmmOutput extends CmmAssembly {
  functions: CompiledFile;
  /** The absolute path of every file that was read. */
  inputs: string[];
  /** The run-time library, of which only the routines in use are to be linked. */
  libraries: string[];
  /** Sources that the file asks to have linked: speech that it includes, and those named by `#pragma link`. */
  links: Link[];
  /** The labels of the variables and tables that hold an `int`. */
  signed: string[];
  warnings: Problem[];
}

const LIBRARIES = ['start.asm', 'arithmetic.asm', 'compare.asm', 'strings.asm', 'text.asm', 'heap.asm'];

/** Compiles one file. Throws an InputError with all the errors of the first stage that finds any. */
export function compileCmm(path: string, options: CmmOptions = {}): CmmOutput {
  const { position = { index: 0, count: 1 } } = options;
  const source = readSource(resolve(path));
  const diagnostics = new Diagnostics();
  const labels = new LabelMaker();

  const { tokens, included, links } = diagnostics.stage(() => preprocess(source, options, diagnostics));
  const syntax = diagnostics.stage(() => parseFile(new Cursor(tokens, { source, line: 1, column: 1 }, diagnostics)));
  const program = diagnostics.stage(() => checkFile(syntax, labels, diagnostics));
  const { listing, functions } = diagnostics.stage(() => generate(program, source.path, position, labels));

  return {
    ...assemblyOf(listing),
    functions,
    inputs: [source.path, ...included],
    libraries: LIBRARIES.map((name) => join(LIBRARY_FOLDER, name)),
    links,
    signed: [...program.variables, ...program.contents].flatMap((item) =>
      'signed' in item && item.signed ? item.label : [],
    ),
    warnings: diagnostics.warnings,
  };
}

export interface CmmEntries {
  handlers?: CmmAssembly;
  /** To be linked as a library, since only a talk library with TALK_TICK calls it. */
  tick?: CmmAssembly;
  libraries: string[];
  warnings: Problem[];
}

/** The code through which interrupts and the talk library enter the functions of all the files of a build. */
export function compileEntries(outputs: readonly CmmOutput[]): CmmEntries {
  const files = outputs.map(({ functions }) => functions);
  const ticks = outputs.some(({ links }) => links.some(({ defines }) => defines.TALK_TICK === '1'));
  const diagnostics = new Diagnostics();
  const handlers = writeHandlerEntries(files, diagnostics);
  const tick = diagnostics.stage(() => writeTickEntry(files, ticks, diagnostics));
  return {
    handlers: handlers && assemblyOf(handlers),
    tick: tick && assemblyOf(tick),
    libraries: handlers ? [join(LIBRARY_FOLDER, 'interrupts.asm')] : [],
    warnings: diagnostics.warnings,
  };
}

function assemblyOf({ mainFile, lines, origins }: Listing): CmmAssembly {
  return { path: mainFile, assembly: lines.join('\n'), origins };
}
