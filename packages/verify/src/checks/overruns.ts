import type { FortranSymbol, Unit } from '@fortlift/semantics';
import type { ConvertedSources } from '../converted-sources';

/** An access outside a variable that a module holds in place of a block's member. */
export interface Overrun {
  variable: string;
  module: string;
  /** `file:line` of the access. */
  at: string;
  /** The checker's words. */
  report: string;
}

const addressReport = /ERROR: AddressSanitizer: global-buffer-overflow[^]*?SUMMARY: /g;
const neighbour = /is located (\d+) bytes .*?global variable '(?:\w+_MOD_)?(\w+)' defined in '(.+?):(\d+)/g;
const boundsReport =
  /At line (\d+) of file (.+)\s+Fortran runtime error: Index '-?\d+' of dimension (\d+) of array '(\w+)[^]{0,600}/g;
const anyBoundsError =
  /Fortran runtime error: (Index '|Array bound|Substring out|Actual string|Dimension \d|Incorrect extent|Unequal char|Different (shape|CHAR))/;

/**
 * Whether a module's variable has lost the neighbours that it had in a block. A pointer or an EQUIVALENCE is a view of
 * storage that was kept in one piece on purpose.
 */
function standsAlone(
  symbol: FortranSymbol | undefined,
  module: Unit,
  sources: ConvertedSources,
): symbol is FortranSymbol {
  const own = sources.plan.sources.before.find(({ defines }) => defines.includes(module.name));
  const wasBlock = own === undefined || own.commons !== undefined;
  return (
    wasBlock &&
    !!symbol &&
    !symbol.imported &&
    symbol.common === undefined &&
    !symbol.has('pointer') &&
    !symbol.equivalenced
  );
}

function moduleNamed(name: string, sources: ConvertedSources): Unit[] {
  const holders = sources.plan.sources.after.filter(({ defines }) => defines.includes(name));
  return holders.flatMap(({ path }) => sources.modelOf(path).units.filter((unit) => unit.name === name));
}

function* fromAddressChecks(text: string, sources: ConvertedSources): Generator<Overrun> {
  for (const [report] of text.matchAll(addressReport)) {
    const nearest = [...report.matchAll(neighbour)].sort((a, b) => Number(a[1]) - Number(b[1])).at(0);
    if (!nearest) continue;
    const [, , variable, file, line] = nearest;
    const frames = [...report.matchAll(/^ +#\d+ .* (\S+?):(\d+)/gm)].flatMap(([, spelled, at]) =>
      sources.find(spelled).map((path) => `${path}:${at}`),
    );
    for (const path of sources.find(file)) {
      const module = sources.unitsAt(path, Number(line)).at(-1);
      if (module?.kind === 'module' && standsAlone(module.scope.symbols.get(variable), module, sources))
        yield { variable, module: module.name, at: frames.at(0) ?? path, report };
    }
  }
}

function* fromBoundsChecks(text: string, sources: ConvertedSources): Generator<Overrun> {
  for (const [report, line, file, dimension, variable] of text.matchAll(boundsReport)) {
    for (const path of sources.find(file)) {
      const imports = sources
        .unitsAt(path, Number(line))
        .flatMap(({ statements }) =>
          statements.flatMap(({ node }) =>
            node.kind === 'use' && node.items.some(({ local, remote = local }) => remote.name === variable)
              ? node.module.name
              : [],
          ),
        );
      for (const module of imports.flatMap((name) => moduleNamed(name, sources))) {
        const symbol = module.scope.symbols.get(variable);
        // Past any other dimension lies more of the same array.
        if (standsAlone(symbol, module, sources) && symbol.rank === Number(dimension))
          yield { variable, module: module.name, at: `${path}:${line}`, report };
      }
    }
  }
}

/** The first walk out of a block's member that the checks report. They report much else in old code that works. */
export function firstOverrun(text: string, sources: ConvertedSources): Overrun | undefined {
  for (const overrun of fromAddressChecks(text, sources)) return overrun;
  for (const overrun of fromBoundsChecks(text, sources)) return overrun;
  return undefined;
}

/** Where a bounds check ended the program, if one did. */
export function boundsStop(text: string): { at: string; report: string } | undefined {
  const stop = anyBoundsError.exec(text);
  if (!stop) return undefined;
  const [, line, file] =
    /At line (\d+) of file (\S+)\s*$/.exec(text.slice(Math.max(0, stop.index - 1000), stop.index)) ?? [];
  return file ? { at: `${file.replace(/.*\//, '')}:${line}`, report: `${file}:${line}\n` } : { at: '', report: '' };
}
