import { quote } from '../../../support/problems.ts';
import { fail } from '../diagnostics.ts';
import type { Token } from '../preprocess/lexer.ts';
import type { Cursor } from './cursor.ts';
import { parseAssignment, parseConditional } from './expressions.ts';
import { LACKING } from './keywords.ts';
import { parseBlock } from './statements.ts';
import type {
  Declaration,
  Declarator,
  Derivation,
  Enumerator,
  FunctionDeclaration,
  Initialiser,
  Qualifiers,
  Specifiers,
  TypeName,
} from './syntax.ts';

/** Each way to spell a type, with its words in alphabetical order. */
const BASE_TYPES = new Map<string, Specifiers['base']>([
  ...['int', 'short', 'signed', 'int short', 'int signed', 'short signed', 'int short signed', 'enum'].map(
    (words) => [words, 'int'] as const,
  ),
  ...['unsigned', 'int unsigned', 'short unsigned', 'int short unsigned'].map((words) => [words, 'unsigned'] as const),
  ['char', 'char'],
  ['char unsigned', 'char'],
  ['void', 'void'],
]);
/** These change nothing: each variable is read from memory whenever it is used. */
const IGNORED = new Set(['volatile', 'auto', 'register']);

/** declaration = function | specifiers [item {"," item}] ";" where item = declarator ["=" initialiser] */
export function parseDeclaration(cursor: Cursor): Declaration | FunctionDeclaration {
  const at = cursor.current;
  const { specifiers, isFunction } = parseSpecifiers(cursor);
  if (isFunction) return parseFunction(cursor, specifiers, parseDeclarator(cursor));
  const items: Declaration['items'] = [];
  while (items.length === 0 ? !cursor.sees(';') : cursor.accept(',')) {
    const declarator = parseDeclarator(cursor);
    const name = declarator.name ?? cursor.expected('a name');
    if (cursor.sees('(')) {
      cursor.diagnostics.error(name, `a function is introduced by cmm_func: write "cmm_func ${name.text}(...)"`);
      return parseFunction(cursor, specifiers, declarator);
    }
    if (specifiers.interrupt) fail(specifiers.interrupt, 'only a function can be marked "interrupt"');
    cursor.declare(name, specifiers.storage === 'typedef');
    items.push({ name, declarator, initialiser: cursor.accept('=') && parseInitialiser(cursor) });
  }
  cursor.expectSemicolon();
  return { kind: 'declaration', at, specifiers, items };
}

/** function = ["interrupt"] "cmm_func" [type] name "(" parameters ")" (block | ";") */
function parseFunction(cursor: Cursor, specifiers: Specifiers, declarator: Declarator): FunctionDeclaration {
  const name = declarator.name ?? cursor.expected('the name of the function');
  if (specifiers.storage === 'typedef') fail(name, 'C-- has no types for functions');
  const returns = specifiers.isUntyped && declarator.derivations.length === 0 ? undefined : { specifiers, declarator };
  const marks = { isStatic: specifiers.storage === 'static', isHandler: specifiers.interrupt !== undefined };
  cursor.expect('(');
  return cursor.scoped(() => {
    const parameters = parseParameters(cursor);
    const body = cursor.sees('{') ? cursor.nested(() => parseBlock(cursor)) : undefined;
    if (!body) cursor.expectSemicolon();
    return { kind: 'function', name, ...marks, returns, parameters, body };
  });
}

/** parameters = ["void" | parameter {"," parameter}] ")" where parameter = specifiers declarator */
function parseParameters(cursor: Cursor): TypeName[] {
  const parameters: TypeName[] = [];
  if (cursor.sees('void') && cursor.sees(')', 1)) cursor.next();
  if (cursor.accept(')')) return parameters;
  do {
    const at = cursor.current;
    if (cursor.sees('...')) fail(at, 'C-- has no functions with a varying number of arguments');
    if (cursor.seesName() && !cursor.seesType() && (cursor.sees(',', 1) || cursor.sees(')', 1))) {
      fail(at, `a parameter needs its type inside the brackets: write "int ${at.text}"`);
    }
    const parameter = parseTypeAndName(cursor);
    if (parameter.declarator.name) cursor.declare(parameter.declarator.name, false);
    parameters.push(parameter);
  } while (cursor.accept(','));
  cursor.expect(')');
  return parameters;
}

/** A type on its own, as in a cast. */
export function parseTypeName(cursor: Cursor): TypeName {
  const type = parseTypeAndName(cursor);
  if (type.declarator.name) fail(type.declarator.name, 'expected ")" after the type');
  return type;
}

function parseTypeAndName(cursor: Cursor): TypeName {
  const { specifiers, isFunction } = parseSpecifiers(cursor);
  if (isFunction) fail(specifiers.at, 'C-- has no pointers to functions');
  if (specifiers.storage) fail(specifiers.at, `"${specifiers.storage}" cannot stand here`);
  return { specifiers, declarator: parseDeclarator(cursor) };
}

/** specifiers = {storage | qualifier | type-word | enum | typedef-name | "cmm_func" | "interrupt"} */
function parseSpecifiers(cursor: Cursor): { specifiers: Specifiers; isFunction: boolean } {
  const at = cursor.current;
  const specifiers: Specifiers = { at, base: 'int', enumerators: [] };
  const words: Token[] = [];
  let isFunction = false;
  while ((cursor.seesType() && !(words.length > 0 && cursor.seesTypedef())) || seesInterrupt(cursor, isFunction)) {
    if (seesInterrupt(cursor, isFunction)) {
      specifiers.interrupt = cursor.next();
      continue;
    }
    if (acceptQualifier(cursor, specifiers)) continue;
    const word = cursor.next();
    const { text } = word;
    if (text === 'cmm_func') {
      isFunction = true;
    } else if (text === 'extern' || text === 'static' || text === 'typedef') {
      if (specifiers.storage) fail(word, `"${text}" cannot go with "${specifiers.storage}"`);
      specifiers.storage = text;
    } else {
      if (text === 'struct' || text === 'union') fail(word, LACKING.get(text) as string);
      if (text === 'enum') specifiers.enumerators = parseEnum(cursor);
      words.push(word);
    }
  }
  if (words.length > 0) specifiers.base = baseType(cursor, words);
  else if (isFunction) specifiers.isUntyped = true;
  else refuseMissingType(cursor);
  return { specifiers, isFunction };
}

/** `interrupt` is no keyword: it marks a handler only where it could not be a name. */
function seesInterrupt(cursor: Cursor, isFunction: boolean): boolean {
  return (
    cursor.sees('interrupt') && !cursor.seesTypedef() && (cursor.seesType(1) || (isFunction && cursor.seesName(1)))
  );
}

function refuseMissingType(cursor: Cursor): never {
  const name = cursor.current;
  if (!cursor.seesName()) cursor.expected('a declaration');
  if (cursor.sees('interrupt') && cursor.sees('(', 2))
    fail(name, `write "interrupt cmm_func ${cursor.peek(1).text}()"`);
  if (cursor.sees('(', 1)) fail(name, `a function is introduced by cmm_func: write "cmm_func ${name.text}(...)"`);
  fail(name, `${quote(name.text)} is not a type; C-- has int, unsigned and char`);
}

function baseType(cursor: Cursor, words: Token[]): Specifiers['base'] {
  const lacking = words.find(({ text }) => LACKING.has(text));
  if (lacking) {
    cursor.diagnostics.error(lacking, LACKING.get(lacking.text) as string);
    return 'int';
  }
  const texts = words.map(({ text }) => text);
  const spelling = texts.toSorted().join(' ');
  if (spelling === 'char signed') fail(words[0], 'C-- has no "signed char"; a char holds 0 to 255');
  const base = BASE_TYPES.get(spelling);
  if (base) return base;
  return words.length === 1 ? { typedef: words[0] } : fail(words[0], `${quote(texts.join(' '))} is not a type`);
}

function acceptQualifier(cursor: Cursor, qualifiers: Qualifiers): boolean {
  if (cursor.sees('constant')) qualifiers.rom = true;
  else if (cursor.sees('const')) qualifiers.readOnly = true;
  else if (!IGNORED.has(cursor.current.text)) return false;
  cursor.next();
  return true;
}

/** enum = "enum" [name] ["{" name ["=" conditional] {"," ...} [","] "}"] */
function parseEnum(cursor: Cursor): Enumerator[] {
  const enumerators: Enumerator[] = [];
  if (!cursor.sees('{')) cursor.expectName();
  if (!cursor.accept('{')) return enumerators;
  do {
    const name = cursor.expectName();
    cursor.declare(name, false);
    enumerators.push({ name, value: cursor.accept('=') && parseConditional(cursor) });
  } while (cursor.accept(',') && !cursor.sees('}'));
  cursor.expect('}');
  return enumerators;
}

/** declarator = {"*" {qualifier}} [name | "(" declarator ")"] {"[" [conditional] "]"} */
function parseDeclarator(cursor: Cursor): Declarator {
  const at = cursor.current;
  const pointers: Derivation[] = [];
  while (cursor.sees('*')) {
    const pointer: Derivation = { kind: 'pointer', at: cursor.next() };
    while (acceptQualifier(cursor, pointer));
    pointers.push(pointer);
  }
  let inner: Declarator = { derivations: [] };
  if (cursor.seesName()) {
    inner.name = cursor.next();
  } else if (cursor.sees('(') && cursor.sees('*', 1)) {
    cursor.next();
    inner = cursor.nested(() => parseDeclarator(cursor));
    cursor.expect(')');
    if (cursor.sees('(')) fail(at, 'C-- has no pointers to functions; choose between calls with a switch');
  }
  const arrays: Derivation[] = [];
  while (cursor.sees('[')) {
    arrays.push({ kind: 'array', at: cursor.next(), length: cursor.sees(']') ? undefined : parseConditional(cursor) });
    cursor.expect(']');
  }
  return { name: inner.name, derivations: [...pointers, ...arrays.reverse(), ...inner.derivations] };
}

/** initialiser = assignment | "{" [initialiser {"," initialiser} [","]] "}" */
function parseInitialiser(cursor: Cursor): Initialiser {
  const at = cursor.accept('{');
  if (!at) return parseAssignment(cursor);
  const items: Initialiser[] = [];
  while (!cursor.sees('}')) {
    if (cursor.sees('[') || cursor.sees('.'))
      fail(cursor.current, 'C-- has no designated initialisers; list the values in order');
    items.push(cursor.nested(() => parseInitialiser(cursor)));
    if (!cursor.accept(',')) break;
  }
  if (!cursor.accept('}')) cursor.expected('"," or "}"');
  return { kind: 'list', at, items };
}
