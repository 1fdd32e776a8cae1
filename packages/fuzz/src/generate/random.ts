import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';

/** Seeded choices. Each stream of a seed is independent, so that layout choices never disturb the program's. */
export class Random {
  private readonly source: ReturnType<typeof xoroshiro128plus>;

  constructor(seed: number, stream: number) {
    this.source = xoroshiro128plus(seed);
    // Neighbouring seeds start with nearly equal states; a jump spreads the difference.
    for (let n = 0; n <= stream; n++) this.source.jump();
  }

  /** Both bounds are included. */
  int(low: number, high: number): number {
    return uniformInt(this.source, low, high);
  }

  chance(percent: number): boolean {
    return this.int(1, 100) <= percent;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.int(0, items.length - 1)];
  }

  /** Runs one of the makers; false stands for one that does not apply. */
  oneOf<T>(...makers: ((() => T) | false)[]): T {
    return this.pick(makers.filter((make) => make !== false))();
  }

  several<T>(low: number, high: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.int(low, high) }, (_, index) => make(index));
  }

  shuffled<T>(items: readonly T[]): T[] {
    const rest = [...items];
    return items.map(() => rest.splice(this.int(0, rest.length - 1), 1)[0]);
  }
}
