import type { BuildFlags } from '@fortlift/syntax';

/** The smallest size above which a gfortran makes a local static. */
const usualStackLimit = 32768;
const mostVariants = 6;

/**
 * Reduces the ways in which a file is built to as few as possible. Where one setting is safe for all, all get it.
 * What is left differs in what the source means, such as the size of a REAL.
 */
export function distinctMeanings(all: BuildFlags[], impliedForm: BuildFlags['form']): BuildFlags[] {
  if (all.length === 1) return all;
  const some = (key: keyof BuildFlags): true | undefined => all.some((flags) => flags[key]) || undefined;
  const isOnStack = ({ threaded, stackLocals }: BuildFlags): boolean => !!(threaded ?? stackLocals);
  const limits = all.flatMap(
    (flags) => flags.stackLimit ?? (some('threaded') && !isOnStack(flags) ? usualStackLimit : []),
  );
  const safe: Partial<BuildFlags> = {
    staticLocals: some('staticLocals') ?? false,
    presetLocals: some('presetLocals'),
    threaded: some('threaded'),
    stackLocals: all.every((flags) => flags.stackLocals) || undefined,
    lenientCalls: all.every((flags) => flags.lenientCalls) || undefined,
    stackLimit: limits.length > 0 ? Math.min(...limits) : undefined,
    preprocess: some('preprocess') ?? all[0].preprocess,
    includeDirs: [...new Set(all.flatMap((flags) => flags.includeDirs))],
    defines: Object.fromEntries(
      Object.entries(all[0].defines).filter(([name, value]) => all.every(({ defines }) => defines[name] === value)),
    ),
    undefines: all[0].undefines.filter((name) => all.every(({ undefines }) => undefines.includes(name))),
  };
  const valuesIn = (flags: BuildFlags): [string, string][] =>
    Object.entries({ ...flags.builtMacros, ...flags.defines }).filter(([name]) => !(name in safe.defines!));
  const anyValues = Object.fromEntries(all.toReversed().flatMap(valuesIn));
  const form = all.some((flags) => flags.form === impliedForm) ? impliedForm : undefined;
  const distinct = (macrosOf: (flags: BuildFlags) => Record<string, string>): BuildFlags[] => {
    const merged = all.map((flags) => {
      const macros = macrosOf(flags);
      const builtMacros = Object.keys(macros).length > 0 ? macros : undefined;
      return tidied({ ...flags, ...safe, form: flags.form ?? form, builtMacros });
    });
    return [...new Map(merged.map((flags) => [JSON.stringify(flags), flags])).values()];
  };
  const valued = distinct((flags) => ({ ...anyValues, ...Object.fromEntries(valuesIn(flags)) }));
  if (valued.length <= mostVariants) return valued;
  // A macro with so many values is as good as unknown.
  const isAgreed = ([name, value]: [string, string]): boolean =>
    all.flatMap(valuesIn).every(([other, its]) => other !== name || its === value);
  return distinct(() => Object.fromEntries(Object.entries(anyValues).filter(isAgreed)));
}

/** Equal flags must give equal JSON. */
function tidied(flags: BuildFlags): BuildFlags {
  const entries = Object.entries(flags).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1))) as unknown as BuildFlags;
}
