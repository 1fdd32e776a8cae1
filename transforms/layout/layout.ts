import { defineCodemod, type PrintContext, type Style } from '@fortlift/engine';
import type { SourceModel, Unit } from '@fortlift/semantics';
import {
  isPreprocessorLine,
  linesOf,
  nestingOf,
  newComments,
  pageOf,
  printText,
  type Comments,
  type Document,
  type Item,
  type Statement,
  type StatementNode,
} from '@fortlift/syntax';
import { layOutComments } from './comments';
import { Depth } from './depth';
import { layOutStatement } from './statement';

/** Past this, code would be pushed off the line. */
const MAX_INDENT = 48;

/** No blank line comes after these, as none comes before the END of a unit. */
const STARTS_BODY = new Set<StatementNode['kind']>(['contains', 'ifThen', 'elseIf', 'else', 'do', 'case', 'block']);

const END_WORDS: Record<Unit['kind'], string> = {
  program: 'program',
  subroutine: 'subroutine',
  function: 'function',
  module: 'module',
  submodule: 'submodule',
  blockData: 'block data',
  moduleProcedure: 'procedure',
};

/** The preprocessor tells case apart, so where it runs, a name may be a macro or turn into one. */
function caseKeeper({ document, items, allUnits }: SourceModel): ((name: string) => boolean) | undefined {
  if (!document.preprocessed) return undefined;
  if (items.some(isPreprocessorLine)) return () => true;
  const declared = new Set(
    allUnits.flatMap((unit) => [
      unit.name,
      ...[...unit.scope.symbols.values()].flatMap((symbol) => (symbol.isImplicitlyTyped ? [] : [symbol.name])),
    ]),
  );
  return (name) => !declared.has(name.toLowerCase()) || document.macros?.has(name.toLowerCase()) === true;
}

/** What END lacks of `end subroutine name`. */
function endSuffix(
  end: Statement,
  unit: Unit | undefined,
  keepsCase: ((name: string) => boolean) | undefined,
  style: Style,
): string {
  const { node } = end;
  if (!unit?.header || node.kind !== 'end' || node.name || unit.irregular) return '';
  // NumPy 1.24's f2py takes END BLOCK DATA for the end of a construct, and loses the procedures that follow.
  if (unit.kind === 'blockData' && unit.flags.readByF2py) return '';
  const header = unit.header.node;
  const isNamedAlike = (other: StatementNode): boolean =>
    other.kind === header.kind && (!('dummies' in other) || other.name.name === unit.name);
  if (!unit.header.syntax.variants.every(isNamedAlike)) return '';
  const name =
    header.kind === 'moduleProcedure'
      ? header.names[0]
      : 'name' in header && typeof header.name === 'object'
        ? header.name
        : undefined;
  const written = name ? unit.header.text.slice(name.start, name.end) : '';
  const isMacro = unit.header.syntax.macros.some(({ start }) => start === name?.start);
  const spelling = isMacro || (keepsCase?.(written) && written.toLowerCase() === unit.name) ? written : unit.name;
  const words = style.keywordCase === 'upper' ? END_WORDS[unit.kind].toUpperCase() : END_WORDS[unit.kind];
  return `${node.construct ? '' : ` ${words}`}${spelling ? ` ${spelling}` : ''}`;
}

function dropFinalBlanks(items: Item[]): void {
  const last = items.at(-1);
  if (last?.kind !== 'comments' || !last.raw || !/(?:^|\n)\r?\n$/.test(last.raw.slice(-4))) return;
  const text = last.raw.replace(/[\r\n]+$/, '');
  if (text === '') items.pop();
  else last.raw = text + (last.raw.endsWith('\r\n') ? '\r\n' : '\n');
}

/** Whether comments stand right above an ELSE or CASE and after code, and so introduce that branch. */
function introducesBranch(items: readonly Item[], index: number, comments: Comments): boolean {
  const [previous, next] = [items[index - 1] as Item | undefined, items.at(index + 1)];
  if (next?.kind !== 'statement' || nestingOf(next.node) !== 'divides' || next.node.kind === 'contains') return false;
  if (previous?.kind === 'statement' && STARTS_BODY.has(previous.node.kind)) return false;
  const isIndented = comments.form === 'free' && comments.text.trimStart().length + next.column <= comments.text.length;
  return !isIndented && comments.raw !== undefined && comments.line + linesOf(comments.text).length === next.line;
}

function layOut(document: Document, model: SourceModel, style: Style, isProtected: (item: Item) => boolean): void {
  const page = pageOf(document, 0);
  const keepsCase = caseKeeper(model);
  const ends = new Map(model.allUnits.map((unit) => [unit.end, unit]));
  const units = new Map<Item, Unit>();
  for (const unit of model.allUnits) for (const statement of unit.statements) units.set(statement, unit);
  const depth = new Depth();
  const indentOf = (level: number): number => Math.min(style.indent * level, MAX_INDENT);
  const items: Item[] = [];
  let followsBlank = true;
  let wantsBlank = false;
  const emit = (item: Item, text: string): void => {
    item.raw = text;
    item.form = 'free';
    if (item.kind === 'statement') item.sharing = 0;
    items.push(item);
  };
  for (const [index, item] of document.items.entries()) {
    const unit = item.kind === 'statement' ? ends.get(item) : undefined;
    if (item.kind === 'comments') {
      const level = Math.max(0, depth.current - Number(introducesBranch(document.items, index, item)));
      let text = layOutComments(item, ' '.repeat(indentOf(level)), page.eol);
      if (followsBlank && text.startsWith(page.eol)) text = text.replace(/^[\r\n]+/, '');
      if (wantsBlank && text && !text.startsWith(page.eol)) text = page.eol + text;
      if (!text) continue;
      emit(item, text);
      followsBlank = text === page.eol || text.endsWith(page.eol + page.eol);
      wantsBlank = false;
      continue;
    }
    if (wantsBlank && !unit && item.kind === 'statement') emit(newComments('', 'free', item.file, item.line), page.eol);
    if (unit) dropFinalBlanks(items);
    followsBlank = item.kind === 'statement' && STARTS_BODY.has(item.node.kind);
    wantsBlank = unit !== undefined && !unit.isInterfaceBody;
    if (item.kind === 'directive') {
      depth.directive(item);
      items.push(item);
      continue;
    }
    const indent = indentOf(depth.statement(item));
    const suffix = endSuffix(item, unit, keepsCase, style);
    if (item.node.kind === 'invalid' || isProtected(item)) items.push(item);
    else emit(item, layOutStatement(item, { style, unit: units.get(item), indent, keepsCase, suffix }, page));
  }
  dropFinalBlanks(items);
  document.items = items;
}

/** Whether a file that has been edited was just as we would lay it out, as it is after an earlier run. */
function wasLaidOut(context: PrintContext<unknown, 'style'>): boolean {
  const original = context.readOriginal();
  if (!original) return false;
  const { document, model } = original;
  const before = printText(document, 0);
  layOut(document, model, context.settings.style, () => false);
  return printText(document, 0) === before;
}

/**
 * Lays out the files that `free-form` converts, and the files that fortlift creates. A file that was in free form
 * already keeps its owner's style, unless that is this very layout: then it is kept up, so that converting in steps
 * gives the same text as converting at once.
 *
 * Code goes to lower case, is indented by two blanks for each level, and gets `==` for `.EQ.` and a named `end`.
 * Comments move to the depth of their code, and keep their text and their alignment with each other. A statement that
 * fits in 100 columns is joined; line breaks in long formulas and tables stay where the author put them, unless one
 * falls within a subscript. Sums and argument lists get blanks; products and subscripts get none. The indent, the width
 * and the case of keywords can be set under `[style]` in fortlift.toml.
 *
 * In a file with preprocessor lines, names keep their case, because the preprocessor tells `N` from `n`.
 *
 * ```fortran
 *       SUBROUTINE CLIP(X)
 * C     No negative mass.
 *       IF(X.LT.0.)
 *      &  X=0.
 *       END
 * ```
 *
 * becomes
 *
 * ```fortran
 * subroutine clip(x)
 *   ! No negative mass.
 *   if (x < 0.) x = 0.
 * end subroutine clip
 * ```
 */
export const layout = defineCodemod({
  id: 'layout',
  summary: 'Gives converted files lower case, indentation, modern operators and named END statements.',
  messages: { style: { text: 'the file is laid out in the modern style' } },

  print(context) {
    const { document, model, settings, isOurs } = context;
    if (document.form !== 'free' || !(isOurs || wasLaidOut(context))) return;
    layOut(document, model, settings.style, (item) => context.isProtected(item));
    if (isOurs) context.changed('style');
  },
});
