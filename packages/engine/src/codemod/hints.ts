import type { Link } from '@fortlift/semantics';
import type { Diagnostic } from '../plan';

/** Takes the advice to pass -D out of a hint about files that no preprocessor reads. */
export function withFittingHint(diagnostic: Diagnostic, link: Pick<Link, 'files' | 'includersOf'>): Diagnostic {
  const { hint, ...rest } = diagnostic;
  if (!hint?.includes(' -D')) return diagnostic;
  const paths = [diagnostic, ...(diagnostic.related ?? [])].map(({ place }) => place.file);
  const readers = paths.flatMap((path) => link.files.get(path) ?? link.includersOf(path));
  if (readers.length === 0 || readers.some(({ preprocessed }) => preprocessed)) return diagnostic;
  const clauses = hint.split(/(?=, (?:or|and) )/).filter((clause) => !clause.includes(' -D'));
  return clauses.length > 0 ? { ...rest, hint: clauses.join('').replace(/^, \w+ /, '') } : rest;
}
