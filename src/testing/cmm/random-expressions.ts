/** Random C-- expressions, each with its text and a function that evaluates it. */
import { randomWords } from '../speech-signals.ts';
import {
  ARITHMETIC_OPERATORS,
  BINARY_OPERATORS,
  binary,
  commonType,
  convert,
  EDGES,
  literal,
  type Promoted,
  promote,
  type Scalar,
} from './reference.ts';

/** Every variable is an array here; a scalar has one element, and a pointer holds an index into its array. */
export type Memory = Record<string, bigint[]>;

export interface Variable {
  name: string;
  type: Scalar;
  isArray?: boolean;
}

export interface Callable {
  name: string;
  parameters: Scalar[];
  call(given: bigint[]): bigint;
}

export interface Expression {
  text: string;
  /** How tightly it binds; brackets are written only where they are needed, to try the parser. */
  rank: number;
  type: Promoted;
  run(memory: Memory): bigint;
}

interface Lvalue {
  text: string;
  rank: number;
  type: Scalar;
  find(memory: Memory): [cells: bigint[], index: number];
}

export const ARRAY_LENGTH = 8;
/** Each array has a pointer, which starts a statement here and moves at most twice. */
const POINTER_START = 3;

const RANKS = [
  ',',
  '=',
  '?',
  '||',
  '&&',
  '|',
  '^',
  '&',
  '== !=',
  '< <= > >=',
  '<< >>',
  '+ -',
  '* / %',
  'prefix',
  'postfix',
];
const rankOf = (operator: string): number => RANKS.findIndex((level) => level.split(' ').includes(operator));
const [ASSIGNMENT, PREFIX, POSTFIX] = ['=', 'prefix', 'postfix'].map(rankOf);

function at(rank: number, { text, rank: own }: { text: string; rank: number }): string {
  return own < rank ? `(${text})` : text;
}

export class Dice {
  private readonly next: () => number;

  constructor(seed: number) {
    this.next = randomWords(seed);
  }

  below(limit: number): number {
    return (this.next() * limit) >>> 16;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  number(): bigint {
    return this.pick([this.pick(EDGES), BigInt(this.below(20)), convert('int', BigInt(this.next()))]);
  }
}

export class ExpressionMaker {
  private readonly moves = new Map<Variable, number>();
  private latest?: Variable;

  constructor(
    private readonly dice: Dice,
    private readonly variables: Variable[],
    private readonly table: bigint[],
    private readonly callables: Callable[],
  ) {}

  /** A whole expression, led by the setting of any pointers that it uses. */
  whole(depth: number, make = (): Expression => this.any(depth)): Expression {
    this.moves.clear();
    const body = make();
    const arrays = [...this.moves.keys()];
    if (arrays.length === 0) return body;
    const settings = arrays.map(({ name }) => `${name}_p = ${name} + ${POINTER_START}, `);
    const run = (memory: Memory): bigint => {
      for (const { name } of arrays) memory[`${name}_p`] = [BigInt(POINTER_START)];
      return body.run(memory);
    };
    return { text: settings.join('') + body.text, rank: 0, type: body.type, run };
  }

  assignment(depth: number): Expression {
    const [place, value] = [this.place(depth), this.any(depth - 1)];
    const operator = this.dice.pick(['', this.dice.pick(ARITHMETIC_OPERATORS)]);
    const run = (memory: Memory): bigint => {
      const given = value.run(memory);
      const [cells, index] = place.find(memory);
      const combined = operator ? binary(operator, promote(place.type), value.type)[1](cells[index], given) : given;
      cells[index] = convert(place.type, combined);
      return cells[index];
    };
    return {
      text: `${place.text} ${operator}= ${at(ASSIGNMENT, value)}`,
      rank: ASSIGNMENT,
      type: promote(place.type),
      run,
    };
  }

  private any(depth: number): Expression {
    const leaves = [this.constant, this.read, this.read];
    const often = [this.operation, this.operation, this.operation, this.operation, this.operation, this.unary];
    const seldom = [
      this.logical,
      this.choice,
      this.assignment,
      this.step,
      this.cast,
      this.lookup,
      this.call,
      this.comma,
    ];
    return this.dice.pick(depth <= 0 ? leaves : [...leaves, ...often, ...often, ...seldom]).call(this, depth);
  }

  private constant(): Expression {
    const type = this.dice.pick<Promoted>(['int', 'int', 'int', 'unsigned']);
    const value = convert(type, this.dice.number());
    return { text: literal(type, value), rank: POSTFIX, type, run: () => value };
  }

  private place(depth: number): Lvalue {
    // Most mistakes of order and aliasing show only when one variable comes up again at once.
    const variable = this.dice.pick([this.dice.pick(this.variables), this.latest ?? this.variables[0]]);
    this.latest = variable;
    const { name, type, isArray } = variable;
    if (!isArray) return { text: name, rank: POSTFIX, type, find: (memory) => [memory[name], 0] };
    const moves = this.moves.get(variable) ?? 0;
    if (moves < 2 && this.dice.below(2) === 0) {
      this.moves.set(variable, moves + 1);
      return this.throughPointer(variable);
    }
    const [index, offset] = [this.any(depth - 1), this.dice.below(4)];
    const text = `${name}[(${at(rankOf('&'), index)} & 3) + ${offset}]`;
    return { text, rank: POSTFIX, type, find: (memory) => [memory[name], Number(index.run(memory) & 3n) + offset] };
  }

  private throughPointer({ name, type }: Variable): Lvalue {
    const pointer = `${name}_p`;
    const [text, offset, move] = this.dice.pick<[string, number, bigint]>([
      [`*${pointer}`, 0, 0n],
      [`*(${pointer} - 1)`, -1, 0n],
      [`${pointer}[2]`, 2, 0n],
      [`*${pointer}++`, 0, 1n],
      [`*--${pointer}`, -1, -1n],
    ]);
    const find: Lvalue['find'] = (memory) => {
      const index = Number(memory[pointer][0]) + offset;
      memory[pointer][0] += move;
      return [memory[name], index];
    };
    return { text, rank: PREFIX, type, find };
  }

  private read(depth: number): Expression {
    const { text, rank, type, find } = this.place(depth);
    const run = (memory: Memory): bigint => {
      const [cells, index] = find(memory);
      return cells[index];
    };
    return { text, rank, type: promote(type), run };
  }

  private step(depth: number): Expression {
    const place = this.place(depth);
    const [operator, postfix] = [this.dice.pick(['++', '--']), this.dice.below(2) === 0];
    const run = (memory: Memory): bigint => {
      const [cells, index] = place.find(memory);
      const before = cells[index];
      cells[index] = convert(place.type, before + (operator === '++' ? 1n : -1n));
      return postfix ? before : cells[index];
    };
    const text = postfix ? at(POSTFIX, place) + operator : operator + place.text;
    return { text, rank: postfix ? POSTFIX : PREFIX, type: promote(place.type), run };
  }

  private infix(operator: string, a: Expression, b: Expression, type: Promoted, run: Expression['run']): Expression {
    const rank = rankOf(operator);
    return { text: `${at(rank, a)} ${operator} ${at(rank + 1, b)}`, rank, type, run };
  }

  private operation(depth: number): Expression {
    const operator = this.dice.pick([...BINARY_OPERATORS, '+', '-', '^', '*']);
    const [a, b] = [this.any(depth - 1), this.any(depth - 1)];
    const [type, rule] = binary(operator, a.type, b.type);
    return this.infix(operator, a, b, type, (memory) => rule(a.run(memory), b.run(memory)));
  }

  private logical(depth: number): Expression {
    const [a, b] = [this.any(depth - 1), this.any(depth - 1)];
    return this.dice.below(2) === 0
      ? this.infix('&&', a, b, 'int', (memory) => BigInt(a.run(memory) !== 0n && b.run(memory) !== 0n))
      : this.infix('||', a, b, 'int', (memory) => BigInt(a.run(memory) !== 0n || b.run(memory) !== 0n));
  }

  private comma(depth: number): Expression {
    const [a, b] = [this.any(depth - 1), this.any(depth - 1)];
    return this.infix(',', a, b, b.type, (memory) => [a.run(memory), b.run(memory)][1]);
  }

  private choice(depth: number): Expression {
    const [test, a, b] = [this.any(depth - 1), this.any(depth - 1), this.any(depth - 1)];
    const [rank, type] = [rankOf('?'), commonType(a.type, b.type)];
    const run = (memory: Memory): bigint => convert(type, (test.run(memory) === 0n ? b : a).run(memory));
    return { text: `${at(rank + 1, test)} ? ${a.text} : ${at(rank, b)}`, rank, type, run };
  }

  private unary(depth: number): Expression {
    const operand = this.any(depth - 1);
    const [operator, rule] = this.dice.pick<[string, (a: bigint) => bigint]>([
      ['-', (a) => -a],
      ['~', (a) => ~a],
      ['!', (a) => BigInt(a === 0n)],
    ]);
    const type = operator === '!' ? 'int' : operand.type;
    const run = (memory: Memory): bigint => convert(type, rule(operand.run(memory)));
    return { text: `${operator} ${at(PREFIX, operand)}`, rank: PREFIX, type, run };
  }

  private cast(depth: number): Expression {
    const [type, operand] = [this.dice.pick<Scalar>(['int', 'unsigned', 'char']), this.any(depth - 1)];
    const run = (memory: Memory): bigint => convert(type, operand.run(memory));
    return { text: `(${type})${at(PREFIX, operand)}`, rank: PREFIX, type: promote(type), run };
  }

  private lookup(depth: number): Expression {
    const index = this.any(depth - 1);
    const run = (memory: Memory): bigint => this.table[Number(index.run(memory) & 7n)];
    return { text: `table[${at(rankOf('&'), index)} & 7]`, rank: POSTFIX, type: 'int', run };
  }

  private call(depth: number): Expression {
    const { name, parameters, call } = this.dice.pick(this.callables);
    const given = parameters.map(() => this.any(depth - 1));
    const text = `${name}(${given.map((argument) => at(ASSIGNMENT, argument)).join(', ')})`;
    return { text, rank: POSTFIX, type: 'int', run: (memory) => call(given.map((argument) => argument.run(memory))) };
  }
}
