import { addTo } from '@fortlift/semantics';
import type { Decisions } from './decision';
import type { Plan } from './plan';
import type { Remark } from './remarks';
import { pathOf } from './users';
import type { Placed } from './variables';

export interface MovedRemarks {
  /** The lines above the module. */
  heading: string[];
  /** The lines above each variable. */
  beside: Map<Placed, string[]>;
}

/** A comment on members moves if the module knows them by the same names. Each text stands there once. */
export function moveRemarks(
  { group, layout, variableOf, home }: Plan,
  inherited: readonly Remark[],
  decisions: Decisions,
): MovedRemarks {
  const resident = home.kind === 'resident' ? home.user : undefined;
  const moved: MovedRemarks = { heading: [], beside: new Map() };
  const present = new Set(
    resident ? [...resident.facts.remarks.flatMap(({ lines }) => lines), ...resident.block.notes] : [],
  );
  const written = new Set<string>();
  const write = (lines: readonly string[], variable?: Placed): void => {
    if (lines.every((line) => present.has(line)) || written.has(lines.join('\n'))) return;
    written.add(lines.join('\n'));
    if (variable?.name && !variable.isKept) for (const line of lines) addTo(moved.beside, variable, line);
    else moved.heading.push(...lines);
  };
  for (const { lines } of inherited) write(lines);
  for (const user of group.users.filter((one) => one !== resident)) {
    const { remarks, notes } = user.block;
    const views = remarks.length > 0 ? layout.views.filter((view) => view.user === user) : [];
    const variables = new Map(views.map((view) => [view.member.name, variableOf.get(view)]));
    for (const { names, lines, key, subject = '' } of remarks) {
      if (names.some((name) => variables.get(name)?.name.toLowerCase() !== name)) continue;
      write(lines, remarks.length > 1 ? variables.get(subject) : undefined);
      decisions.unit(user.ref).movedRemarks.push(key);
    }
    for (const note of notes) write([note]);
    decisions.file(pathOf(user)).movedComments.push(...notes);
  }
  return moved;
}
