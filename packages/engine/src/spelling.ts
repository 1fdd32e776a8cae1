import { closest, distance } from 'fastest-levenshtein';

/** A hint for a word that is not among `known`: the one that was probably meant, or else all of them. */
export function didYouMean(word: string, known: readonly string[], what: string): string {
  const nearest = closest(word, known);
  return nearest && distance(word, nearest) <= Math.max(2, word.length / 3)
    ? `did you mean "${nearest}"?`
    : `${what} are ${known.join(', ')}`;
}
