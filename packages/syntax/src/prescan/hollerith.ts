/**
 * The length of the Hollerith constant that an H would start after this code, or 0 where the H starts none.
 * `code` is the statement so far.
 */
export function hollerithLength(code: string): number {
  const tail = /(^|[^\d])(\d+)$/.exec(code.slice(-80).replace(/[ \t]/g, ''));
  if (!tail) return 0;
  const length = Number(tail[2]);
  const head = code.slice(0, 40).replace(/[ \t]/g, '').toLowerCase();
  if (head.startsWith('format(')) return length;
  const before = tail[1];
  // A star before the count is a repeat in a value list, or else the size in `REAL*8 H`.
  if (before === '*') return code.includes('/') && !/^(record|structure)/.test(head) ? length : 0;
  return before !== '' && '()[,=/+-.<>'.includes(before) ? length : 0;
}

/** The code of a statement so far, less the middle of a long one: only its two ends tell what an H or a quote starts. */
export function abridged(length: number, slice: (from: number, to: number) => string): string {
  return length > 1000 ? `${slice(0, 100)}/${slice(length - 200, length)}` : slice(0, length);
}
