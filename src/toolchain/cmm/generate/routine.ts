import { quote } from '../../../support/problems.ts';
import { constant, signed } from '../check/fold.ts';
import { type Case, type LabelMaker, MAIN_LABEL, type Routine, type Step } from '../check/program.ts';
import { apply, compareWith } from './arithmetic.ts';
import type { Budget } from './budget.ts';
import { A0, Code, TOP } from './code.ts';
import { constantOperand } from './operands.ts';
import { branch, compute, perform } from './values.ts';

/** A repeat holds interrupts off, so a long clearing is done in stretches of this many words. */
const LONGEST_REPEAT = 16;
/** From this many cases on, and if they fill a third of their range, a table is smaller than a row of comparisons. */
const FEWEST_TABLE_CASES = 5;

/** The code of a function. `main` begins by copying the initial values, if it is told to. */
export function generateRoutine(routine: Routine, labels: LabelMaker, budget: Budget, initialises: boolean): Code {
  const code = new Code(routine.at, labels);
  const name = quote(routine.name);
  const isMain = routine.label === MAIN_LABEL;
  const hasFrame = routine.frame.length > 0 || routine.steps.some(({ kind }) => kind === 'assembly');
  const localWords = routine.localBytes / 2;
  const exit = isMain || !hasFrame ? undefined : labels.family('return')();
  const leave = (): void => void code.lines.push({ kind: 'exit', at: code.at, how: isMain ? 'halt' : 'return' });

  if (isMain && initialises) code.callLibrary('__initialise');
  if (hasFrame) openFrame(code, localWords);
  for (const step of routine.steps) {
    code.at = step.at;
    const before = code.lines.length;
    generateStep(code, step);
    const isCompiled = step.kind !== 'label' && step.kind !== 'assembly';
    if (isCompiled) budget.spend(routine.at, name, code.lines.length - before);
    if (step.kind !== 'return') continue;
    if (exit) code.jump(exit);
    else leave();
  }
  code.at = routine.end;
  if (exit) {
    code.label(exit);
    code.growStack(-localWords);
    code.emit('mov', 'r5', code.pop());
  }
  leave();
  return code;
}

/** Pushes R5, and points it at the next word, where the local variables start (User's Guide p. 5-26). */
function openFrame(code: Code, localWords: number): void {
  code.growStack(1);
  code.emit('mov', '*r7++', 'r5');
  code.countStack(1);
  code.emit('mov', TOP, 'r7');
  code.emit('mov', 'r5', localWords === 0 ? code.pop() : TOP);
  if (localWords > 1) code.growStack(localWords - 1);
}

function generateStep(code: Code, step: Step): void {
  switch (step.kind) {
    case 'evaluate':
      perform(code, step.value);
      break;
    case 'label':
      code.label(step.label);
      break;
    case 'jump':
      code.jump(step.label);
      break;
    case 'branch':
      branch(code, step.condition, step.when, step.label);
      break;
    case 'switch':
      compute(code, step.value);
      dispatch(code, step.cases, step.otherwise);
      break;
    case 'return':
      if (step.value) compute(code, step.value);
      break;
    case 'clear':
      clear(code, step.offset, step.words);
      break;
    case 'assembly':
      for (const line of step.lines) code.lines.push({ kind: 'assembly', at: line, text: line.text });
  }
}

function dispatch(code: Code, cases: Case[], otherwise: string): void {
  const values = cases.map(({ value }) => signed(value)).sort((a, b) => a - b);
  const range = values[values.length - 1] - values[0] + 1;
  if (cases.length < FEWEST_TABLE_CASES || range > 3 * cases.length) {
    for (const { value, label } of cases) {
      compareWith(code, constantOperand(constant(value)), 'e');
      code.jump(label, 'e');
    }
    code.jump(otherwise);
    return;
  }
  const label = code.labels.family('table')();
  const targets = new Array<string>(range).fill(otherwise);
  for (const entry of cases) targets[signed(entry.value) - values[0]] = entry.label;
  apply(code, 'subtract', constantOperand(constant(values[0])));
  compareWith(code, constantOperand(constant(range - 1)), 'a');
  code.jump(otherwise, 'a');
  apply(code, 'add', constantOperand({ kind: 'constant', value: 0, symbol: label }));
  code.emit('mov', A0, '*a0');
  code.lines.push({ kind: 'dispatch', at: code.at, label, targets });
}

function clear(code: Code, offset: number, words: number): void {
  code.emit('mov', 'r0', 'r5');
  code.addTo('r0', offset);
  code.emit('zac', A0);
  for (let left = words; left > 0; left -= LONGEST_REPEAT) {
    if (left > 1) code.emit('rpt', `${Math.min(left, LONGEST_REPEAT)}-2`);
    code.emit('mov', '*r0++', A0);
  }
}
