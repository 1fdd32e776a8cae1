import type { Unit } from '@fortlift/semantics';
import { withoutFortranSuffix } from './project/languages';

/**
 * The smallest part of a conversion that can be taken back: one COMMON block, or what one codemod does to a procedure,
 * to a file, or to the whole project.
 */
export interface Rewrite {
  /** In lower case, as `/name/`. */
  common?: string;
  /** All, if left out. */
  codemod?: string;
  /** From the root. It also tells apart procedures of one name, and the blocks of unrelated programs. */
  file?: string;
  /** In lower case. */
  procedure?: string;
}

/** A rewrite that is not to be made, from a `[[repair]]` table. */
export interface Repair extends Rewrite {
  reason: string;
}

/** The name under which a repair knows a unit, which for a nameless one must outlast our giving it a name. */
export function repairName({ name, kind }: Unit): string {
  return name || (kind === 'program' ? 'main' : 'block data');
}

/** Whether a repair can name the unit. An internal procedure goes with its host. */
export function isRepairable({ kind, host, isInterfaceBody }: Unit): boolean {
  const isModule = (one: Unit['kind']): boolean => one === 'module' || one === 'submodule';
  return !isInterfaceBody && !isModule(kind) && (!host || isModule(host.kind));
}

export function describeRewrite({ common, codemod = 'every codemod', file, procedure }: Rewrite): string {
  const home = file === undefined ? '' : ` of ${file}`;
  if (common !== undefined) return `COMMON ${common}${home}`;
  return `${codemod} in ${procedure === undefined ? (file ?? 'the whole project') : procedure + home}`;
}

/** The repair that keeps a block. `paths` are the files that declare it, and the main programs that link those. */
export function repairOfBlock(
  repairs: readonly Repair[] = [],
  name: string,
  paths: () => string[],
): Repair | undefined {
  return repairs.find(
    ({ common, file }) =>
      common === `/${name}/` && (file === undefined || paths().some((path) => keyOf(path) === keyOf(file))),
  );
}

/** As tables of fortlift.toml. A JSON string is a TOML string too, but for the one control character that it leaves as it is. */
export function repairTables(repairs: readonly Repair[]): string {
  const keys = ['common', 'codemod', 'procedure', 'file', 'reason'] as const;
  const line = (key: string, value?: string): string =>
    value === undefined ? '' : `${key} = ${JSON.stringify(value).replaceAll('\x7f', '?')}\n`;
  return repairs.map((repair) => `[[repair]]\n${keys.map((key) => line(key, repair[key])).join('')}`).join('\n');
}

/** Finds the repairs that apply to a file or a unit. A file is known by its path without the suffix, which we change. */
export class Repairs {
  private readonly byPlace = new Map<string, Repair[]>();

  constructor(repairs: readonly Repair[]) {
    for (const repair of repairs) {
      if (repair.common !== undefined) continue;
      const key = keyOf(repair.file, repair.procedure);
      this.byPlace.set(key, [...(this.byPlace.get(key) ?? []), repair]);
    }
  }

  get isEmpty(): boolean {
    return this.byPlace.size === 0;
  }

  /** The codemods that do not run at all. */
  get everywhere(): string[] {
    return this.at(undefined, undefined).flatMap(({ codemod }) => codemod ?? []);
  }

  ofFile(path: string): Repair[] {
    return this.at(path, undefined);
  }

  /** A unit that moves to another file still has the path that it came from in its statements. */
  ofUnit(unit: Unit): Repair[] {
    if (!isRepairable(unit)) return [];
    const name = repairName(unit);
    return [...this.at(undefined, name), ...this.at(unit.start.file, name)];
  }

  private at(file: string | undefined, procedure: string | undefined): Repair[] {
    return this.byPlace.get(keyOf(file, procedure)) ?? [];
  }
}

const keyOf = (file = '', procedure = ''): string => `${withoutFortranSuffix(file)}\n${procedure}`;
