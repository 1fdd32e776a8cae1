import { defaultStyle, type Style } from '@fortlift/engine';
import type { Unit } from '@fortlift/semantics';
import {
  leadOf,
  piecesOf,
  printPieces,
  Token,
  type Page,
  type Piece,
  type Statement,
  type StatementNode,
} from '@fortlift/syntax';
import { bracketRoles, listOpeners } from './brackets';
import { restyle } from './spacing';

/** Lists, whose line breaks come from the margin and carry no meaning. */
const REFLOWED = new Set<StatementNode['kind']>([
  'declaration',
  'attributeStatement',
  'subroutine',
  'function',
  'entry',
  'use',
  'call',
  'namelist',
]);

export interface StatementLayout {
  style: Style;
  unit: Unit | undefined;
  indent: number;
  keepsCase: ((name: string) => boolean) | undefined;
  /** Words to put after an END. */
  suffix: string;
}

const lengthOf = (pieces: readonly Piece[]): number =>
  pieces.reduce((sum, { gap, text }) => sum + gap.length + text.length, 0);

const isBrokenBadly = ({ isGlued, lineBreak, kind }: Piece): boolean =>
  lineBreak !== undefined && (isGlued === true || kind === Token.Open);

/** Drops the author's line breaks where they only served the old margin. Returns whether any are left. */
function reflow(statement: Statement, pieces: Piece[], room: number): boolean {
  const breaks = pieces.flatMap(({ lineBreak }) => lineBreak ?? []);
  if (breaks.length === 0) return false;
  if (
    breaks.some(
      ({ comment, lines, conditional }) =>
        comment !== '' || conditional || lines.some((line) => line !== '' && line !== '!'),
    )
  )
    return true;
  const { node } = statement;
  const { kind } = node.kind === 'if' ? node.action : node;
  const hasValues =
    node.kind === 'declaration' &&
    node.entities.some(({ initializer }) => initializer?.kind === 'constructor' || initializer?.kind === 'apply');
  const isTable = kind === 'data' || hasValues;
  const fits = lengthOf(pieces) <= room && (breaks.length === 1 || (kind !== 'assignment' && !isTable));
  if (!fits && (!REFLOWED.has(kind) || isTable) && !pieces.some(isBrokenBadly)) return true;
  for (const piece of pieces) piece.lineBreak = undefined;
  return false;
}

const lowerAll = (): boolean => false;

/** The finished lines of a statement. */
export function layOutStatement(
  statement: Statement,
  { style, unit, indent, keepsCase, suffix }: StatementLayout,
  page: Page,
): string {
  const placement = { indent, hang: indent + Math.max(4, style.indent), labelLeft: true };
  const { syntax } = statement;
  const { lineWidth } = style;
  const roles = bracketRoles(statement, unit);
  const isSimple = !keepsCase && !statement.text.includes('\n');
  let pieces: Piece[] | undefined;
  const styled = (): Piece[] => {
    if (pieces) return pieces;
    pieces = piecesOf(statement);
    restyle(pieces, {
      keepsCase: keepsCase ?? lowerAll,
      isTable: statement.node.kind === 'data' && statement.text.includes('\n'),
      hasUpperCaseKeywords: style.keywordCase === 'upper',
      opensList: listOpeners(statement, roles),
    });
    return pieces;
  };
  if (isSimple) {
    // Equal statements share their syntax, so most are styled already.
    const key = style.keywordCase + roles;
    if (!syntax.styled?.startsWith(key))
      syntax.styled = styled().reduce((line, { gap, text }) => line + gap + text, key);
    const code = syntax.styled.slice(key.length);
    const line = leadOf(statement, 'free', placement) + code + suffix;
    if (line.length + syntax.growth <= lineWidth && code)
      return (statement.comment ? `${line} ${statement.comment}` : line) + page.eol;
  }
  if (suffix) styled().push({ text: suffix.trimStart(), kind: Token.Name, gap: ' ', lineBreak: undefined });
  const hasOwnBreaks = reflow(statement, styled(), lineWidth - indent);
  // Lines that the author chose may grow before they are broken again, unless the owner has set a width.
  const width = hasOwnBreaks && lineWidth === defaultStyle.lineWidth ? page.margin : lineWidth;
  return printPieces(statement, styled(), { ...page, width }, placement);
}
