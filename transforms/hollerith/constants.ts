import { insertBefore, type Edit } from '@fortlift/engine';
import { bytesOf, spellType, type FortranType, type Unit } from '@fortlift/semantics';
import type { BuildFlags, Statement } from '@fortlift/syntax';
import { quoted } from '../shared/formats';
import { placeAfter, placeOfDeclarations, type Place } from '../shared/places';

/** A constant of a numeric type, to tell TRANSFER what to make. */
export function moldOf({ base, kind }: FortranType, flags: BuildFlags): string {
  if (base === 'integer') return kind === flags.integerBytes ? '0' : `0_${kind}`;
  const zero = kind === flags.realBytes ? '0.0' : `0.0_${kind}`;
  return base === 'real' ? zero : `(${zero}, ${zero})`;
}

/** The number that holds a text, cut or padded with blanks as a Hollerith constant is; with `elements`, an array of them. */
export function transferred(text: string, type: FortranType, flags: BuildFlags, elements?: number): string {
  const bytes = (bytesOf(type) ?? 0) * (elements ?? 1);
  const mold = moldOf(type, flags);
  return `transfer(${quoted(text.padEnd(bytes).slice(0, bytes), flags.backslash)}, ${elements === undefined ? mold : `[${mold}]`})`;
}

/** After the declarations, unless DATA stands among them: then before them. */
export function placeBeforeData(unit: Unit): Place {
  const { specification } = unit.scope;
  const firstData = specification.findIndex(({ node }) => node.kind === 'data');
  const isDeclaring = ({ node }: Statement): boolean => !/^(?:data|assignment|format|entry|empty)$/.test(node.kind);
  if (firstData < 0 || !specification.slice(firstData).some(isDeclaring)) return placeOfDeclarations(unit);
  const index = specification.findLastIndex(({ node }) => node.kind === 'use' || node.kind === 'implicit');
  return placeAfter(unit, index < 0 ? undefined : specification[index], specification[index + 1]);
}

/** DATA takes no expressions, so each text gets a named constant. */
export class NamedTexts {
  private readonly names = new Map<string, string>();
  private readonly taken = new Set<string>();
  /** By the statement that they have to go right before, if there is one. */
  private readonly declarations = new Map<Statement | undefined, string[]>();

  constructor(private readonly unit: Unit) {}

  nameFor(text: string, type: FortranType, statement: Statement): string {
    const { unit } = this;
    const value = transferred(text, type, unit.flags);
    // An include has to make sense to all its includers.
    const anchor = statement.parent !== unit.end.parent || statement.node.kind !== 'data' ? statement : undefined;
    const key = anchor ? `${anchor.file}:${anchor.line} ${value}` : value;
    const known = this.names.get(key);
    if (known) return known;
    const words = text
      .slice(0, bytesOf(type))
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [text.trim() ? 'mark' : 'blank'];
    const name = unit.freshName(`text_${words.join('_')}`, this.taken);
    this.names.set(key, name);
    this.declarations.set(anchor, [
      ...(this.declarations.get(anchor) ?? []),
      `${spellType(type, unit.flags)}, parameter :: ${name} = ${value}`,
    ]);
    return name;
  }

  edits(): Edit[] {
    return [...this.declarations].map(([anchor, lines]) =>
      anchor ? insertBefore(anchor, lines) : placeBeforeData(this.unit)(lines),
    );
  }
}
