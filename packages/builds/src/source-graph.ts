import type { SourceOutline } from '@fortlift/engine';

/** How many leading folders two paths share. Being in the very same folder counts for one more. */
export function nearness(a: string, b: string): number {
  const left = a.split('/').slice(0, -1);
  const right = b.split('/').slice(0, -1);
  let shared = 0;
  while (shared < left.length && left[shared] === right[shared]) shared++;
  return shared === left.length && shared === right.length ? shared + 1 : shared;
}

/** Which source files need which, to compile and to link. */
export class SourceGraph {
  private readonly byPath = new Map<string, SourceOutline>();
  private readonly definers = new Map<string, string[]>();
  private readonly knownProviders = new Map<string, string[]>();

  constructor(readonly sources: SourceOutline[]) {
    for (const source of sources) {
      this.byPath.set(source.path, source);
      for (const name of source.defines) this.definers.set(name, [...(this.definers.get(name) ?? []), source.path]);
    }
  }

  get(path: string): SourceOutline | undefined {
    return this.byPath.get(path);
  }

  /** The other files that define the modules that this one uses. Of several with one name, the nearest counts. */
  providers(path: string): string[] {
    let providers = this.knownProviders.get(path);
    if (!providers) {
      const source = this.byPath.get(path);
      const foreign = source?.uses.filter((name) => !source.defines.includes(name)) ?? [];
      providers = [...new Set(foreign.flatMap((name) => this.nearestDefiner(name, path) ?? []))].sort();
      this.knownProviders.set(path, providers);
    }
    return providers;
  }

  /** These files and all that must be compiled before them, each after its providers. */
  compileOrder(paths: Iterable<string>): string[] {
    const order: string[] = [];
    const seen = new Set<string>();
    const visit = (path: string): void => {
      if (seen.has(path)) return;
      seen.add(path);
      this.providers(path).forEach(visit);
      order.push(path);
    };
    for (const path of paths) visit(path);
    return order;
  }

  /** These files and all that they need at link time, in an order of compilation. */
  linkClosure(paths: Iterable<string>, mayLink: (path: string) => boolean = () => true): string[] {
    const needed = new Set(paths);
    for (const path of needed) {
      for (const other of this.providers(path)) needed.add(other);
      for (const other of this.byPath.get(path)?.links ?? [])
        if (this.byPath.has(other) && mayLink(other)) needed.add(other);
    }
    return this.compileOrder([...needed].sort());
  }

  private nearestDefiner(name: string, user: string): string | undefined {
    const score = (path: string): number => 2 * nearness(path, user) + (this.byPath.get(path)?.program ? 0 : 1);
    return this.definers.get(name)?.reduce((best, path) => (score(path) > score(best) ? path : best));
  }
}
