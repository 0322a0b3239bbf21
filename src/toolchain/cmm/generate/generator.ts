import { basename } from 'node:path';
import { type LabelMaker, MAIN_LABEL, type Program, type Routine, STACK_WORDS_LABEL } from '../check/program.ts';
import { Budget, stackNeed } from './budget.ts';
import type { Line } from './code.ts';
import { type FilePosition, writeInitialValues, writeTable, writeVariables } from './data.ts';
import { tidyJumps } from './flow.ts';
import { type CompiledFile, type CompiledFunction, describeFunction } from './footprint.ts';
import { Listing } from './listing.ts';
import { findTrusted, setModes } from './modes.ts';
import { offsetText } from './operands.ts';
import { tighten } from './peephole.ts';
import { generateRoutine } from './routine.ts';

/** The last stage: from a checked program to assembly text. */
export function generate(
  program: Program,
  file: string,
  position: FilePosition,
  labels: LabelMaker,
): { listing: Listing; functions: CompiledFile } {
  const { variables, contents } = program;
  const routines = contents.filter((item) => item.kind === 'routine');
  const main = routines.find(({ label }) => label === MAIN_LABEL);
  const initialises = !main || position.count > 1 || variables.some(({ initial }) => initial.length > 0);
  const budget = new Budget();
  const codes = new Map(
    routines.map((routine) => [routine.label, generateRoutine(routine, labels, budget, initialises)]),
  );
  const trusted = findTrusted(new Map([...codes].map(([label, { lines }]) => [label, lines])));

  const listing = new Listing(file);
  const functions = new Map<string, CompiledFunction>();
  listing.comment(`Compiled from ${basename(file)}`);
  writeLinkage(listing, program);
  writeVariables(listing, variables);
  for (const item of contents) {
    if (item.kind === 'table') {
      writeTable(listing, item, budget);
    } else if (item.kind === 'routine') {
      const lines = setModes(tidyJumps(tighten(tidyJumps(codes.get(item.label)?.lines ?? []))), trusted);
      writeRoutine(listing, item, lines);
      functions.set(item.label, describeFunction(item, lines, program.headers));
    } else {
      listing.add('');
      for (const line of item.lines) listing.verbatim(line.text, line);
      listing.statement('rorg 0', undefined, 'in case the #asm lines opened an absolute segment');
    }
  }
  if (initialises) writeInitialValues(listing, variables, position, budget);
  if (main) writeEntry(listing, main, stackNeed(codes, MAIN_LABEL));
  return { listing, functions };
}

function writeLinkage(listing: Listing, { variables, contents, externals }: Program): void {
  listing.add('');
  for (const item of [...variables, ...contents]) {
    if ('exported' in item && item.exported) listing.statement(`global ${item.label}`, item.at);
  }
  for (const label of externals) listing.statement(`external ${label}`);
}

function writeRoutine(listing: Listing, routine: Routine, lines: Line[]): void {
  const { at, name, label, frame } = routine;
  listing.heading(name);
  for (const variable of frame) listing.comment(`${`*r5${offsetText(variable.offset)}`.padEnd(8)} ${variable.name}`);
  listing.add(label, at);
  for (const line of lines) listing.code(line);
}

function writeEntry(listing: Listing, { at }: Routine, stackWords: number): void {
  listing.heading('For the start-up code and the linker');
  listing.statement('global $enter');
  listing.add(`${'$enter'.padEnd(23)} equ ${MAIN_LABEL}`, at);
  listing.add(`${STACK_WORDS_LABEL.padEnd(23)} equ ${stackWords}`, at);
}
