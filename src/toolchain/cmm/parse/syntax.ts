/** The syntax tree: what the source says, before any name or type is looked up. */
import type { Position } from '../diagnostics.ts';
import type { Token } from '../preprocess/lexer.ts';

export type UnaryOperator = '+' | '-' | '~' | '!' | '*' | '&';
export type ArithmeticOperator = '*' | '/' | '%' | '+' | '-' | '<<' | '>>' | '&' | '^' | '|';
export type ComparisonOperator = '<' | '<=' | '>' | '>=' | '==' | '!=';
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | '&&' | '||' | ',';

export type ExpressionForm =
  | { kind: 'number'; value: number; decimal: boolean; suffix: string }
  | { kind: 'string'; bytes: number[] }
  | { kind: 'name'; name: string }
  | { kind: 'unary'; operator: UnaryOperator; operand: Expression }
  | { kind: 'step'; operator: '+' | '-'; postfix: boolean; operand: Expression }
  | { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression }
  | { kind: 'assignment'; operator?: ArithmeticOperator; target: Expression; value: Expression }
  | { kind: 'conditional'; condition: Expression; ifTrue: Expression; ifFalse: Expression }
  | { kind: 'index'; array: Expression; index: Expression }
  | { kind: 'call'; name: string; arguments: Expression[] }
  | { kind: 'cast'; type: TypeName; operand: Expression }
  | { kind: 'sizeof'; operand: Expression }
  | { kind: 'sizeof-type'; type: TypeName };

/** `height` counts the levels of the tree from here down. The parser bounds it, so later stages may recurse freely. */
export type Expression = ExpressionForm & { at: Position; height: number };
export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

export interface Qualifiers {
  /** `constant`: it lies in ROM. */
  rom?: boolean;
  /** `const`: it lies in RAM, but may not be assigned to. */
  readOnly?: boolean;
}

export interface Enumerator {
  name: Token;
  value?: Expression;
}

/** The words before the names in a declaration, such as `static unsigned int`. */
export interface Specifiers extends Qualifiers {
  at: Position;
  base: 'int' | 'unsigned' | 'char' | 'void' | { typedef: Token };
  storage?: 'extern' | 'static' | 'typedef';
  enumerators: Enumerator[];
  /** No word names a type, so `base` is the default. */
  isUntyped?: boolean;
  interrupt?: Token;
}

export type Derivation = { at: Position } & (
  | ({ kind: 'pointer' } & Qualifiers)
  | { kind: 'array'; length?: Expression }
);

/** A name with its `*` and `[]`, listed in the order in which they apply to the base type. */
export interface Declarator {
  name?: Token;
  derivations: Derivation[];
}

export interface TypeName {
  specifiers: Specifiers;
  declarator: Declarator;
}

export type Initialiser = Expression | { kind: 'list'; at: Position; items: Initialiser[] };

export interface Declaration {
  kind: 'declaration';
  at: Position;
  specifiers: Specifiers;
  items: { name: Token; declarator: Declarator; initialiser?: Initialiser }[];
}

export interface FunctionDeclaration {
  kind: 'function';
  name: Token;
  isStatic: boolean;
  /** It is marked `interrupt`. */
  isHandler: boolean;
  /** Absent if none is written. */
  returns?: TypeName;
  parameters: TypeName[];
  /** Absent in a prototype. */
  body?: Block;
}

export interface Block {
  kind: 'block';
  at: Position;
  items: Statement[];
  /** The closing brace. */
  end: Position;
}

export interface Assembly {
  kind: 'assembly';
  at: Position;
  lines: Token[];
}

export interface Branch {
  at: Position;
  condition: Expression;
  body: Statement;
}

/** A label is a statement of its own, so a long run of `case`s does not nest. */
export type Statement =
  | Block
  | Declaration
  | FunctionDeclaration
  | Assembly
  | { kind: 'expression'; at: Position; expression?: Expression }
  | { kind: 'if'; branches: Branch[]; otherwise?: Statement }
  | {
      kind: 'while' | 'for';
      at: Position;
      start?: Statement;
      condition?: Expression;
      step?: Expression;
      body: Statement;
    }
  | { kind: 'do'; at: Position; condition: Expression; body: Statement }
  | { kind: 'switch'; at: Position; value: Expression; body: Statement }
  | { kind: 'case'; at: Position; value?: Expression }
  | { kind: 'label' | 'goto'; name: Token }
  | { kind: 'break' | 'continue'; at: Position }
  | { kind: 'return'; at: Position; value?: Expression };

export type TopLevel = Declaration | FunctionDeclaration | Assembly | { kind: 'phrase'; label: Token };
