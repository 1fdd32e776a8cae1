import type { Unit } from '@fortlift/semantics';
import { namesIn } from './entries';

/**
 * Whether the length in a character function's header names what only its body declares. gfortran reads such a name
 * by the implicit rules, so it rejects the header under a host's IMPLICIT NONE.
 */
export function lengthNeedsBody({ header, signature, scope }: Unit): boolean {
  if (!header || signature?.type?.keyword !== 'character') return false;
  const names = [signature.type, signature.star].flatMap((span) => (span ? namesIn(header, span) : []));
  return names.some((name) => scope.symbols.get(name)?.isProcedure === false);
}
