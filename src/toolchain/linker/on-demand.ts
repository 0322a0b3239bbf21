/**
 * The parts of the talk library that a program gets just by needing them. They lie among the library's instructions, so
 * they are chosen by `#IFDEF`: a first assembly shows what is needed, and a second has the defines for it.
 */
import { DECODER_NAMES } from '../../speech/coder.ts';
import { unpackPhrase } from '../../speech/phrase/header.ts';
import { type Expression, isName } from '../assembler/expression.ts';
import type { Messages } from '../assembler/messages.ts';
import { expressionsOf, type Section, type Unit } from '../assembler/unit.ts';
import { HANDLER_NAMES, TICK_LABEL } from '../cmm/check/program.ts';
import type { Defines } from '../firmware.ts';

/** Empty for a program that needs no second assembly. */
export function talkDefines(units: readonly Unit[]): Defines {
  const library = units.find(({ scope }) => scope.get('TALK_DEFAULT_DECODERS'));
  if (!library) return {};
  return {
    ...(['speak_stop', '_speak_stop'].some((name) => isMissing(name, units)) && { TALK_HAS_STOP: 1 }),
    ...(library.scope.get('TALK_HAS_TICK') && isMissing('talk_tick', units) && { TALK_LACKS_TICK: 1 }),
    ...(isExported('__call_handler', units) && { TALK_HAS_HANDLERS: 1 }),
    ...(library.scope.get('TALK_NEEDED_DECODERS') && { TALK_FOUND_CODERS: coderBits(units) }),
  };
}

/** A C-- function with the name of a handler or of the tick, which nothing calls, lacks a word or a define. */
export function warnOfUncalled(units: readonly Unit[], messages: Messages): void {
  const advice = new Map(HANDLER_NAMES.map((name) => [`_${name}`, `to make it a handler, write "interrupt cmm_func"`]));
  if (units.some(({ scope }) => scope.get('TALK_DEFAULT_DECODERS') && !scope.get('TALK_HAS_TICK'))) {
    advice.set(TICK_LABEL, 'to have it run during speech, define TALK_TICK as 1 before <talk.h>, or in the project');
  }
  // The entry that the compiler makes for a tick is a library, and calls it only if it is linked.
  const program = units.filter(
    ({ role, scope }) => role === 'program' || (role === 'library' && !scope.get('talk_tick')),
  );
  for (const [label, text] of advice) {
    const definition = program.map(({ scope }) => scope.get(label)).find((found) => found?.line.written);
    if (definition?.kind !== 'rom' || program.some((unit) => mentions(unit, label))) continue;
    messages.warn(definition, `nothing calls ${label.slice(1)}; ${text}`);
  }
}

/** A routine of the program's own by that name keeps its place. */
function isMissing(name: string, units: readonly Unit[]): boolean {
  return !isExported(name, units) && units.some((unit) => !unit.scope.get(name) && mentions(unit, name));
}

function isExported(name: string, units: readonly Unit[]): boolean {
  return units.some(
    ({ role, scope, exports }) =>
      scope.get(name) && (role === 'speech' || role === 'data-rom' || exports.some((one) => one.name === name)),
  );
}

function mentions({ sections, scope }: Unit, name: string): boolean {
  const namesIt = ({ terms }: Expression): boolean => terms.some((term) => isName(term) && term.text === name);
  return (
    sections.some(({ items }) => items.some((item) => expressionsOf(item).some(namesIt))) ||
    [...scope.definitions.values()].some(({ expression }) => expression !== undefined && namesIt(expression))
  );
}

/** Bit n is set if a label, in either ROM, stands on the header of a phrase in coder n. */
function coderBits(units: readonly Unit[]): number {
  const words = units.flatMap(({ sections }) => sections.flatMap(labelledWords));
  const coders = new Set(words.map((word) => unpackPhrase(Uint16Array.of(word, 0, 0, 0, 0))?.header.coder));
  return DECODER_NAMES.reduce((bits, coder, number) => bits | (Number(coders.has(coder)) << number), 0);
}

function labelledWords({ labels, items }: Section): number[] {
  const offsets = new Set(labels.map(({ offset }) => offset));
  return items.flatMap(({ offset, content }) => {
    const first = content.kind === 'data' && offsets.has(offset) ? content.values[0] : undefined;
    return typeof first === 'number' ? first & 0xffff : [];
  });
}
