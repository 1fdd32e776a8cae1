import { DummyIs, has, type Dummy } from '../calls/facts';
import type { CallGraph } from '../calls/graph';
import { dummyFor, type Routine, type LinkedCall } from '../calls/routine';
import { typeFromCode } from '../calls/values';

/** What a call takes an argument for: just that element, the storage from there on, or it is not known. */
export type Taken = 'element' | 'array' | 'unknown';

const strongest = (all: readonly Taken[]): Taken =>
  all.includes('array') ? 'array' : all.includes('unknown') ? 'unknown' : 'element';

/** Tells where an element starts a sequence: its dummy is an array, or a scalar that is handed on to one. */
export class Sequences {
  private readonly known = new Map<Dummy, Taken>();

  constructor(private readonly graph: CallGraph) {}

  /** For the calls in a source, by the callee's name and the position, with a blank between them. */
  takenIn(path: string): Map<string, Taken> {
    const found = new Map<string, Taken>();
    for (const site of this.graph.files.get(path)?.sites ?? []) {
      for (const [position, { form, keyword }] of site.actuals.entries()) {
        if (form !== 'variable' && form !== 'element') continue;
        const key = `${site.binding.reference.name} ${keyword ? -1 : position}`;
        found.set(key, strongest([found.get(key) ?? 'element', this.takenAt(site, position, new Set())]));
      }
    }
    return found;
  }

  private takenAt(site: LinkedCall, position: number, seen: Set<Dummy>): Taken {
    const actual = site.actuals[position];
    const all = site.targets.map((target): Taken => {
      const dummy = dummyFor(target, actual, position);
      if (!dummy) return 'unknown';
      const isPair = typeFromCode(dummy)?.base === 'complex' && typeFromCode(actual)?.base === 'real';
      return dummy.rank !== 0 || isPair ? 'array' : this.handedOn(target, dummy, seen);
    });
    return strongest(site.isOpen ? [...all, 'unknown'] : all);
  }

  private handedOn({ body }: Routine, dummy: Dummy, seen: Set<Dummy>): Taken {
    if (has(dummy, DummyIs.escaping)) return 'array';
    const known = this.known.get(dummy);
    if (known || seen.has(dummy)) return known ?? 'element';
    const isFirst = seen.size === 0;
    seen.add(dummy);
    const { graph } = this;
    const inner = graph.fileOf(body).routines.filter(({ unit }) => unit.host === body.unit.key);
    const taken = strongest(
      [body, ...inner].flatMap(({ sites }) =>
        sites.flatMap((site) =>
          site.actuals.flatMap((actual, position) =>
            graph.passedDummy(site, actual) === dummy ? [this.takenAt(site, position, seen)] : [],
          ),
        ),
      ),
    );
    // Further down, what has been seen already is missing from the answer.
    if (isFirst) this.known.set(dummy, taken);
    return taken;
  }
}
