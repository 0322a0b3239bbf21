import { quote } from '../../../support/problems.ts';
import { didYouMean } from '../../../support/suggest.ts';
import { type Diagnostics, fail } from '../diagnostics.ts';
import { KEYWORDS } from '../parse/keywords.ts';
import type { Block, FunctionDeclaration, TopLevel } from '../parse/syntax.ts';
import type { Token } from '../preprocess/lexer.ts';
import { Context } from './context.ts';
import { checkDeclaration, declareFunction, declareVariable } from './declarations.ts';
import { Frame } from './frame.ts';
import { HANDLER_NAMES, type LabelMaker, MAIN_LABEL, type Program, type Routine } from './program.ts';
import { StatementChecker } from './statements.ts';
import { arrayOf, INT, type Type } from './types.ts';

const PHRASE: Type = arrayOf({ ...INT, rom: true }, undefined);

/** The third stage. The bodies of functions come last, so each may use all that the file declares, above or below. */
export function checkFile(items: TopLevel[], labels: LabelMaker, diagnostics: Diagnostics): Program {
  const context = new Context(labels, diagnostics);
  const bodies: (() => void)[] = [];
  for (const item of items) {
    diagnostics.attempt(() => {
      if (item.kind === 'assembly') context.program.contents.push(item);
      else if (item.kind === 'phrase') declarePhrase(context, item.label);
      else if (item.kind === 'declaration') checkDeclaration(context, item);
      else if (item.body) bodies.push(defineFunction(context, item, item.body));
      else declareFunction(context, item);
    });
  }
  for (const checkBody of bodies) diagnostics.attempt(checkBody);
  const { program, used } = context;
  const defined = new Set([...program.variables, ...program.contents].map((item) => 'label' in item && item.label));
  program.externals = [...used].filter((label) => !defined.has(label));
  return program;
}

/** A phrase keeps its label, with no underscore. One that spells a keyword is known to C-- as `if_`, `long_`... */
function declarePhrase(context: Context, label: Token): void {
  const text = KEYWORDS.has(label.text) ? `${label.text}_` : label.text;
  declareVariable(context, { ...label, text }, PHRASE, label.text);
}

function checkHandler({ at, name, parameterCount }: Routine): void {
  if (!HANDLER_NAMES.includes(name)) {
    const advice = didYouMean(name, HANDLER_NAMES) || `; the names are ${HANDLER_NAMES.join(', ')}`;
    fail(at, `a handler's name chooses its interrupt, and ${quote(name)} chooses none${advice}`);
  }
  if (parameterCount > 0) fail(at, 'an interrupt gives its handler no arguments');
}

/** Declares the function and gives it its place in ROM. What comes back checks its body. */
function defineFunction(context: Context, declaration: FunctionDeclaration, body: Block): () => void {
  const { name, parameters } = declaration;
  const meaning = declareFunction(context, declaration);
  const routine: Routine = {
    kind: 'routine',
    at: name,
    end: body.end,
    name: name.text,
    label: `_${name.text}`,
    exported: !meaning.isStatic || meaning.isHandler,
    isHandler: meaning.isHandler,
    parameterCount: parameters.length,
    frame: [],
    localBytes: 0,
    steps: [],
  };
  if (routine.label === MAIN_LABEL && (parameters.length > 0 || !routine.exported)) {
    fail(name, 'the start-up code jumps to main, so it takes no parameters and is not static: write "cmm_func main()"');
  }
  if (routine.isHandler) checkHandler(routine);
  context.program.contents.push(routine);
  const frame = new Frame(context, routine);
  return () =>
    frame.block(() => {
      for (const [index, { specifiers, declarator }] of parameters.entries()) {
        const parameter = declarator.name ?? fail(specifiers.at, 'this parameter needs a name');
        frame.declareParameter(parameter, meaning.parameters[index], parameters.length - 1 - index);
      }
      new StatementChecker(context, routine, frame, meaning.returns).checkBody(body.items);
    });
}
