/** Sources that the project's build links together. */
export interface LinkSet {
  /** Tells apart the builds of a project. */
  build: number;
  sources: string[];
  /** The procedures that they take from elsewhere. Known only where the build was watched. */
  imports?: string[];
}

/** What the build's own links say about which definition a call reaches. */
export class RealLinks {
  private readonly bySource = new Map<string, LinkSet[]>();
  private readonly members = new Map<LinkSet, Set<string>>();

  constructor(sets: readonly LinkSet[]) {
    for (const set of sets) {
      this.members.set(set, new Set(set.sources));
      for (const path of this.members.get(set)!) {
        if (!this.bySource.get(path)?.push(set)) this.bySource.set(path, [set]);
      }
    }
  }

  /** Whether the build was seen to link a source. */
  isBuilt(path: string): boolean {
    return this.bySource.get(path)?.some(({ imports }) => imports) ?? false;
  }

  /** Whether the build was seen to link two sources together. */
  joins(first: string, second: string): boolean {
    return this.bySource.get(first)?.some((set) => set.imports && this.members.get(set)!.has(second)) ?? false;
  }

  /** Whether some link of a caller has none of the project's definitions of a name, and so takes a library's. */
  takesFromLibrary(name: string, from: string, definers: readonly string[]): boolean {
    const sets = this.bySource.get(from) ?? [];
    const defines = (set: LinkSet): boolean => definers.some((path) => this.members.get(set)!.has(path));
    // Of a build that was only read, a file that is never seen may be one that we failed to see.
    const isKnown = ({ build }: LinkSet): boolean => sets.some((set) => set.build === build && defines(set));
    return sets.some((set) => !defines(set) && (set.imports?.includes(name) ?? isKnown(set)));
  }
}
