/** Random C-- programs, each with the results that it must give. */
import {
  ARRAY_LENGTH,
  type Callable,
  Dice,
  ExpressionMaker,
  type Memory,
  type Variable,
} from './random-expressions.ts';
import { convert, literal, type Scalar } from './reference.ts';

export interface RandomProgram {
  /** It defines `test()`, and calls `upset()`, which must return 0. */
  source: string;
  result: number;
  /** The bytes of each global when `test` has returned. */
  globals: Record<string, number[]>;
}

/** How a statement ended: in the ordinary way, by a jump, or by returning a value. */
type Ending = undefined | 'break' | 'continue' | bigint;

interface Statement {
  text: string;
  run(memory: Memory): Ending;
}

interface Position {
  depth: number;
  inLoop: boolean;
}

const SCALARS: Scalar[] = ['int', 'unsigned', 'char'];
const DEEPEST = 3;

function variables(prefix: string): Variable[] {
  const scalars = [...SCALARS, ...SCALARS].map((type, index) => ({ name: `${prefix}${index}`, type }));
  return [...scalars, ...SCALARS.map((type) => ({ name: `${prefix}_${type}s`, type, isArray: true }))];
}

function runAll(statements: Statement[], memory: Memory): Ending {
  for (const statement of statements) {
    const ending = statement.run(memory);
    if (ending !== undefined) return ending;
  }
  return undefined;
}

class StatementMaker {
  constructor(
    private readonly dice: Dice,
    private readonly expressions: ExpressionMaker,
  ) {}

  block(position: Position, length = 1 + this.dice.below(3)): Statement {
    const inner = { ...position, depth: position.depth + 1 };
    const statements = Array.from({ length }, () => this.any(inner));
    return {
      text: `{\n${statements.map(({ text }) => text).join('\n')}\n}`,
      run: (memory) => runAll(statements, memory),
    };
  }

  private any(position: Position): Statement {
    const simple = [this.assign, this.assign, this.observe, this.observe, this.discard];
    const compound = position.depth < DEEPEST ? [this.branch, this.loop, this.dispatch] : [];
    return this.dice.pick([...simple, ...compound, ...(position.depth > 1 ? [this.leave] : [])]).call(this, position);
  }

  private assign(): Statement {
    const { text, run } = this.expressions.whole(3, () => this.expressions.assignment(3));
    return { text: `${text};`, run: (memory) => void run(memory) };
  }

  private discard(): Statement {
    const { text, run } = this.expressions.whole(3);
    return { text: `${text};`, run: (memory) => void run(memory) };
  }

  /** Mixes a value into `hash`, so that it counts even if nothing keeps it. */
  private observe(): Statement {
    const value = this.expressions.whole(4);
    const run = (memory: Memory): undefined => {
      memory.hash[0] = convert('int', value.run(memory) + memory.hash[0] * 31n);
    };
    return { text: `hash = (${value.text}) + hash * 31;`, run };
  }

  private branch(position: Position): Statement {
    const [test, first] = [this.expressions.whole(3), this.block(position)];
    const second = this.dice.pick([undefined, this.block, this.branch])?.call(this, position);
    const text = `if (${test.text}) ${first.text}${second ? ` else ${second.text}` : ''}`;
    return { text, run: (memory) => (test.run(memory) === 0n ? second : first)?.run(memory) };
  }

  private loop(position: Position): Statement {
    const [counter, passes] = [`n${position.depth}`, 1 + this.dice.below(3)];
    const body = this.block({ ...position, inLoop: true });
    const text = this.dice.pick([
      `for (${counter} = -${passes}; ${counter} < 0; ${counter}++) ${body.text}`,
      `${counter} = ${passes}; while (${counter}--) ${body.text}`,
      `${counter} = 0; do ${body.text} while (++${counter} != ${passes});`,
    ]);
    const run = (memory: Memory): Ending => {
      for (let pass = 0; pass < passes; pass++) {
        const ending = body.run(memory);
        if (ending === 'break') break;
        if (typeof ending === 'bigint') return ending;
      }
      return undefined;
    };
    return { text, run };
  }

  /** Few cases make a row of comparisons, and many a table. One of them may be the default. */
  private dispatch(position: Position): Statement {
    const value = this.expressions.whole(2);
    const labels = [0n, -3n, 2n, undefined, -1n, 3n, 1n].filter(() => this.dice.below(5) > 0);
    const arms = labels.map(() => ({
      body: this.block({ ...position, depth: DEEPEST - 1 }, 1),
      breaks: this.dice.below(2),
    }));
    const texts = arms.map(({ body, breaks }, index) => {
      const label = labels[index] === undefined ? 'default' : `case ${labels[index]}`;
      return `${label}: ${body.text}${breaks ? ' break;' : ''}`;
    });
    const run = (memory: Memory): Ending => {
      const key = convert('int', value.run(memory)) % 5n;
      const start = labels.includes(key) ? labels.indexOf(key) : labels.indexOf(undefined);
      for (const { body, breaks } of start < 0 ? [] : arms.slice(start)) {
        const ending = body.run(memory) ?? (breaks ? 'break' : undefined);
        if (ending !== undefined) return ending === 'break' ? undefined : ending;
      }
      return undefined;
    };
    return { text: `switch ((int)(${value.text}) % 5) {\n${texts.join('\n')}\n}`, run };
  }

  private leave({ inLoop }: Position): Statement {
    const [test, value] = [this.expressions.whole(2), this.expressions.whole(2)];
    const jump = inLoop ? this.dice.pick(['break', 'continue'] as const) : undefined;
    const run = (memory: Memory): Ending => ((test.run(memory) & 3n) === 3n ? (jump ?? value.run(memory)) : undefined);
    return { text: `if (((${test.text}) & 3) == 3) ${jump ?? `return ${value.text}`};`, run };
  }
}

/** Declares the variables with random values, and gives a function that makes fresh memory for them. */
function declare(dice: Dice, declared: Variable[]): [string[], () => Memory] {
  const values = declared.map(({ isArray }) =>
    Array.from({ length: isArray ? 1 + dice.below(ARRAY_LENGTH) : 1 }, () => dice.number()),
  );
  const lines = declared.map(({ name, type, isArray }, index) => {
    const list = values[index].map((value) => literal('int', value)).join(', ');
    return isArray ? `${type} ${name}[${ARRAY_LENGTH}] = { ${list} };` : `${type} ${name} = ${list};`;
  });
  const cellsOf = ({ type, isArray }: Variable, index: number): bigint[] =>
    Array.from({ length: isArray ? ARRAY_LENGTH : 1 }, (_, element) => convert(type, values[index][element] ?? 0n));
  return [
    lines,
    () => Object.fromEntries(declared.map((variable, index) => [variable.name, cellsOf(variable, index)])),
  ];
}

function bytesOf(type: Scalar, cells: bigint[]): number[] {
  return cells.flatMap((cell) => (type === 'char' ? [cell] : [cell >> 8n, cell])).map((part) => Number(part & 0xffn));
}

export function randomProgram(seed: number): RandomProgram {
  const dice = new Dice(seed);
  const globals = variables('g');
  const [globalLines, makeGlobals] = declare(dice, globals);
  const shared: Memory = { ...makeGlobals(), hash: [0n] };
  const table = Array.from({ length: ARRAY_LENGTH }, () => dice.number());
  const lines = ['cmm_func upset();', 'int hash;', `constant int table[] = { ${table.join(', ')} };`, ...globalLines];
  const upset: Callable = { name: 'upset', parameters: [], call: () => 0n };
  const helpers: Callable[] = [];

  const define = (name: string, parameters: Scalar[], callables: Callable[], length: number): Callable => {
    const named: Variable[] = parameters.map((type, index) => ({ name: `a${index}`, type }));
    const locals = variables('l');
    const [localLines, makeLocals] = declare(dice, locals);
    const visible = [...globals, ...locals, ...named];
    const pointers = visible.filter(({ isArray }) => isArray).map(({ type, name }) => `${type} *${name}_p;`);
    const expressions = new ExpressionMaker(dice, visible, table, callables);
    const body = new StatementMaker(dice, expressions).block(
      { depth: name === 'test' ? 0 : DEEPEST - 2, inLoop: false },
      length,
    );
    const result = expressions.whole(3);
    lines.push(`cmm_func ${name}(${named.map(({ type, name }) => `${type} ${name}`).join(', ')}) {`, 'int n1, n2;');
    lines.push(...localLines, ...pointers, body.text, `return ${result.text};`, '}');
    const call = (given: bigint[]): bigint => {
      const passed = named.map(({ name, type }, index) => [name, [convert(type, given[index])]]);
      const memory: Memory = { ...shared, ...makeLocals(), ...Object.fromEntries(passed) };
      return convert('int', (body.run(memory) as bigint | undefined) ?? result.run(memory));
    };
    return { name, parameters, call };
  };

  for (const name of ['first', 'second']) {
    const parameters = Array.from({ length: dice.below(4) }, () => dice.pick(SCALARS));
    helpers.push(define(name, parameters, [upset, ...helpers], 2));
  }
  const result = Number(define('test', [], [upset, ...helpers], 8).call([]));
  const reported = [...globals, { name: 'hash', type: 'int' as const }];
  const bytes = Object.fromEntries(reported.map(({ name, type }) => [name, bytesOf(type, shared[name])]));
  return { source: lines.join('\n'), result, globals: bytes };
}
