import { insertText, type Edit } from '@fortlift/engine';
import type { Unit } from '@fortlift/semantics';
import { placeAfter, placeOfUses } from './places';

export interface Import {
  module: string;
  /** Each is `name` or `local => name`. */
  names: string[];
  intrinsic?: boolean;
}

export function useStatement({ module, names, intrinsic }: Import): string {
  return `use${intrinsic ? ', intrinsic ::' : ''} ${module}, only: ${names.join(', ')}`;
}

/** Adds `use …, only:` statements to a unit, or extends those that it has. */
export function addUses(unit: Unit, imports: readonly Import[]): Edit[] {
  const edits: Edit[] = [];
  const statements: string[] = [];
  for (const wanted of imports) {
    if (wanted.names.length === 0) continue;
    const existing = unit.scope.specification.find(
      ({ node, guard, parent, sentinel }) =>
        node.kind === 'use' &&
        node.only &&
        node.items.length > 0 &&
        node.module.name === wanted.module &&
        guard === unit.start.guard &&
        parent === unit.end.parent &&
        sentinel === '',
    );
    if (existing) edits.push(insertText(existing, existing.node.end, `, ${wanted.names.join(', ')}`));
    else statements.push(useStatement(wanted));
  }
  const place = imports.every(({ intrinsic }) => intrinsic) ? placeAfter(unit, undefined, unit.end) : placeOfUses(unit);
  return statements.length > 0 ? [...edits, place(statements)] : edits;
}
