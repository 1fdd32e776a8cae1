import type { LinkContext, NewFile } from '@fortlift/engine';
import { folderOf, typeOfSymbol, type Unit } from '@fortlift/semantics';

/** The owner's name for the 8-byte real kind, and the module that defines it. */
export interface Precision {
  name: string;
  module: string;
}

export interface PrecisionPlan {
  /** The sources that can use the module. */
  users: string[];
  /** Where the module has to be made: the source that makes it, and the new file. */
  made?: { by: string; stem: string };
}

const BYTES = 8;

export function hasWorkingPrecision({ scope }: Unit): boolean {
  return [...scope.symbols.values()].some((symbol) => {
    const type = symbol.imported ? undefined : typeOfSymbol(symbol);
    return type?.kind === BYTES && (type.base === 'real' || type.base === 'complex');
  });
}

export function precisionModule({ name, module }: Precision, stem: string): NewFile {
  const items = [
    `module ${module}`,
    'use, intrinsic :: iso_fortran_env, only: real64',
    'implicit none',
    'private',
    `integer, parameter, public :: ${name} = real64`,
    `end module ${module}`,
  ];
  return { stem, items, form: 'free' };
}

/** Finds the module, or a place for it beside one of the `needy` sources. A string says why there is neither. */
export function planPrecision(
  context: LinkContext<unknown, never>,
  { name, module }: Precision,
  needy: readonly string[],
): PrecisionPlan | string {
  const { link } = context;
  const usersOf = (home: string): string[] =>
    [...link.files.keys()].filter((path) => context.whyForbidden('use', home, path) === undefined);
  const homes = [...link.files.values()].filter(({ modules }) => modules.some((one) => one.name === module));
  if (homes.length > 0) {
    const { exports } = homes[0].modules.filter((one) => one.name === module)[0];
    if (homes.length > 1 || !Object.hasOwn(exports, name) || exports[name].constant !== BYTES)
      return `the project has a module ${module} that does not give ${name} as the 8-byte kind`;
    return { users: usersOf(homes[0].path).filter((path) => path !== homes[0].path) };
  }
  const by = needy.find((path) => context.isEditable(path) && context.whyForbidden('split', path) === undefined);
  const reason = context.whyForbidden('module', module);
  if (reason !== undefined || by === undefined) return reason ?? 'the build has no place for a new file';
  const folder = folderOf(by);
  return { users: usersOf(by), made: { by, stem: context.freshStem(folder ? `${folder}/${module}` : module) } };
}
