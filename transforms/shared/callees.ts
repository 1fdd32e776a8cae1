import type { LinkContext } from '@fortlift/engine';
import { callGraphOf, dummyFor, isCharacter, writesOf } from '@fortlift/semantics';
import type { Access, Actual, Dummy, LinkedCall } from '@fortlift/semantics';

/** What a procedure does to an argument: sets all of it before any read, never changes it, or anything. */
export type Treatment = 'sets' | 'reads' | 'any';

/** For one source: by the name of a procedure that it calls, a treatment for each position that holds in all calls. */
export type Treatments = Map<string, Treatment[]>;

function coversAll(dummy: Dummy, actual: Actual): boolean {
  const isAsLong = !isCharacter(dummy) || dummy.length === -1 || (dummy.length ?? NaN) === actual.length;
  return dummy.type === actual.type && isAsLong && (dummy.size ?? NaN) === actual.size;
}

export function treatmentsFor<Facts, Id extends string>(
  context: LinkContext<Facts, Id>,
  paths: Iterable<string>,
): Map<string, Treatments> {
  const graph = callGraphOf(context.link, context.settings);
  const writes = writesOf(graph);
  const treatmentAt = ({ targets, isOpen }: LinkedCall, actual: Actual, position: number): Treatment => {
    const dummies = targets.map((target) => dummyFor(target, actual, position));
    const all = (holds: (dummy: Dummy) => boolean): boolean => dummies.every((dummy) => dummy && holds(dummy));
    if (isOpen || actual.keyword || !all((dummy) => !writes.mayEscape(dummy))) return 'any';
    if (all((dummy) => !writes.of(dummy))) return 'reads';
    const isWhole = actual.form !== 'variable' || all((dummy) => coversAll(dummy, actual));
    return isWhole && all((dummy) => writes.isSetFirst(dummy)) ? 'sets' : 'any';
  };
  const bySource = new Map<string, Treatments>();
  for (const path of paths) {
    const treatments: Treatments = new Map();
    for (const site of graph.files.get(path)?.sites ?? []) {
      const { name } = site.binding.reference;
      const known = treatments.get(name) ?? [];
      site.actuals.forEach((actual, position) => {
        const treatment = treatmentAt(site, actual, position);
        known[position] = (known.at(position) ?? treatment) === treatment ? treatment : 'any';
      });
      treatments.set(name, known);
    }
    bySource.set(path, treatments);
  }
  return bySource;
}

export function treatmentOf({ call, position }: Access, treatments: Treatments | undefined): Treatment {
  const callee = call?.callee;
  return (callee && treatments?.get(callee.imported?.name ?? callee.name)?.[position]) ?? 'any';
}
