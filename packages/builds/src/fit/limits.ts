import { addTo } from '@fortlift/semantics';
import type { Moves } from '../moves';
import type { Limit } from './limit';

/** The limits found so far, by the old path of each file. */
export class Limits {
  private readonly byFile = new Map<string, Limit[]>();
  private readonly known = new Set<string>();

  /** Gives whether any was new. */
  add(limits: Limit[], moves: Moves): boolean {
    const { size } = this.known;
    for (const limit of limits) {
      const files = [...new Set(limit.files.map((path) => moves.originOf(path)))];
      const entry =
        limit.cannot === 'use' ? { ...limit, files, provider: moves.originOf(limit.provider) } : { ...limit, files };
      const key = JSON.stringify(entry);
      if (this.known.has(key) || files.length === 0) continue;
      this.known.add(key);
      for (const path of files) addTo(this.byFile, `${limit.cannot} ${path}`, entry);
    }
    return this.known.size > size;
  }

  on(path: string, cannot: Limit['cannot']): Limit[] {
    return this.byFile.get(`${cannot} ${path}`) ?? [];
  }

  whyNotUse(user: string, provider: string): string | undefined {
    if (user === provider) return undefined;
    const forbids = (limit: Limit): boolean =>
      limit.cannot === 'use'
        ? limit.provider === provider
        : limit.cannot === 'order' && !limit.order.slice(0, Math.max(0, limit.order.indexOf(user))).includes(provider);
    return [...this.on(user, 'use'), ...this.on(user, 'order')].find(forbids)?.reason;
  }
}
