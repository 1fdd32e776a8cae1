import type { NewItem } from '@fortlift/engine';
import { addTo, spellType, typeFromCode } from '@fortlift/semantics';
import type { BuildFlags } from '@fortlift/syntax';
import type { Prototype, Typed } from './decision';

/** For a dummy of a prototype: `type(*)`, and a shape that takes scalars as well as arrays. */
export const ANY_TYPE = '*';
export const ANY_RANK = '..';

export function spellCode(typed: Typed, flags: BuildFlags): string {
  if (typed.type === ANY_TYPE) return 'type(*)';
  const type = typeFromCode(typed);
  return type ? spellType(type, flags) : 'real';
}

/** Fortran 2018 lets `type(*) :: x(*)` take a scalar, but gfortran, Intel and flang each have to be told. */
function anyRankDirectives({ dummies }: Prototype): NewItem[] {
  const names = dummies.flatMap(({ name, shape }) => (shape === ANY_RANK ? [name] : []));
  const lines = names.flatMap((name) => [
    `!GCC$ attributes no_arg_check :: ${name}`,
    `!DEC$ attributes no_arg_check :: ${name}`,
    `!DIR$ ignore_tkr ${name}`,
  ]);
  return lines.length > 0 ? [{ lines }] : [];
}

export function interfaceBody(name: string, prototype: Prototype, flags: BuildFlags): NewItem[] {
  const { result, dummies } = prototype;
  const kind = result ? 'function' : 'subroutine';
  const groups = new Map<string, string[]>();
  // Bounds may refer to any scalar.
  for (const dummy of dummies.toSorted((a, b) => Number(a.shape !== '') - Number(b.shape !== ''))) {
    const bounds = dummy.shape
      .replace(ANY_RANK, '*')
      .replace(/#(\d+)/g, (_, index: string) => dummies[Number(index)].name)
      .replaceAll(',', ', ');
    const head = `${spellCode(dummy, flags)}${dummy.intent ? `, intent(${dummy.intent})` : ''}`;
    addTo(groups, `${head} ::${bounds ? ' ' : ''}`, bounds ? `${dummy.name}(${bounds})` : dummy.name);
  }
  return [
    `${kind} ${name}(${dummies.map((dummy) => dummy.name).join(', ')})`,
    'implicit none',
    ...[...groups].map(([head, names]) => `${head.trimEnd()} ${names.join(', ')}`),
    ...(result ? [`${spellCode(result, flags)} :: ${name}`] : []),
    ...anyRankDirectives(prototype),
    `end ${kind} ${name}`,
  ];
}

export function interfaceBlock(bodies: readonly [name: string, Prototype][], flags: BuildFlags): NewItem[] {
  return [
    'interface',
    ...bodies.flatMap(([name, prototype]) => interfaceBody(name, prototype, flags)),
    'end interface',
  ];
}
