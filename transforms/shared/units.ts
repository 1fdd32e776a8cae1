import type { Unit } from '@fortlift/semantics';

/** An internal procedure can hold none of its own. */
export function isInternal({ host }: Unit): boolean {
  return host !== undefined && host.kind !== 'module' && host.kind !== 'submodule';
}
