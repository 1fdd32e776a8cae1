import type { Clause, ParallelDirective } from '../nodes';
import { Token } from '../tokens';
import type { Cursor } from './cursor';
import { parseBlockName, seesName } from './declarations';
import { parseArgument } from './expression';

/** Clauses whose parentheses hold words of the directive language, not names of the program. */
const NO_NAMES = /(?:default|critical|proc_bind|order|bind|device_type|defaultmap|declarereduction)$/;
/** Clauses that may have a modifier and a colon before their list. */
const MODIFIED = /(?:reduction|depend|map|if|lastprivate|allocate|copyin|copyout|create)$/;

const WORDS = (
  'parallel workshare threadprivate firstprivate lastprivate copyprivate private sections section single master masked ' +
  'critical barrier atomic flush ordered nowait shared default reduction copyin schedule num_threads collapse taskwait ' +
  'taskloop taskgroup taskyield task simdlen simd target teams distribute update capture declare end do if read write'
).split(' ');

/** Free form needs the blanks between the words that fixed form lets run together. */
function takeWords(cursor: Cursor): string {
  const { position } = cursor;
  const end = cursor.nameEnd();
  while (cursor.position < end) {
    let length = 1;
    while (cursor.position + length < end && !cursor.blankAt(length)) length++;
    const known = WORDS.find((word) => cursor.sees(word));
    const rest = known && cursor.code.slice(cursor.position + known.length, end);
    const splits = known && (known.length >= length || WORDS.some((word) => rest?.startsWith(word)));
    cursor.take(splits ? known.length : length, Token.Keyword);
  }
  return cursor.code.slice(position, end);
}

function takeOpaque(cursor: Cursor, end: number): void {
  if (end > cursor.position) cursor.take(end - cursor.position, Token.Opaque);
}

function parseList(cursor: Cursor, clause: Clause, close: number): true | undefined {
  const isSchedule = clause.word.endsWith('schedule');
  const separator = isSchedule ? ',' : MODIFIED.test(clause.word) ? ':' : '';
  const listStart = separator ? cursor.findOutside(separator) : -1;
  if (listStart < 0 && isSchedule) return undefined;
  if (listStart >= 0) {
    takeOpaque(cursor, listStart);
    cursor.take(1, isSchedule ? Token.Comma : Token.Tight);
  }
  do {
    if (cursor.sees('/')) clause.blocks.push(parseBlockName(cursor));
    else clause.items.push(parseArgument(cursor));
  } while (cursor.comma());
  return cursor.position === close || undefined;
}

/** An OpenMP or OpenACC directive. What is not understood is kept as it stands. */
export function parseParallelDirective(cursor: Cursor): ParallelDirective {
  const start = cursor.start;
  const clauses: Clause[] = [];
  while (!cursor.done) {
    if (cursor.comma()) continue;
    if (!seesName(cursor)) {
      takeOpaque(cursor, cursor.code.length);
      break;
    }
    const first = cursor.start;
    const clause: Clause = { kind: 'clause', word: takeWords(cursor), items: [], blocks: [], start: first, end: first };
    if (cursor.sees('(')) {
      const close = cursor.bracketEnd(cursor.position) - 1;
      cursor.take(1, Token.Open);
      if (NO_NAMES.test(clause.word) || !cursor.attempt(() => parseList(cursor, clause, close)))
        takeOpaque(cursor, close);
      cursor.accept(')', Token.Close);
    }
    clause.end = cursor.end;
    clauses.push(clause);
  }
  return { kind: 'parallelDirective', head: clauses[0]?.word ?? '', clauses, start, end: cursor.end };
}
