import { evaluateInteger, typeOf } from '@fortlift/semantics';
import type { Call } from '@fortlift/syntax';
import type { Outcome, IntrinsicReference } from './functions';

/** For each vendor subroutine, the standard one that does the same with this many arguments. */
const RENAMED = new Map([
  ['getarg', { generic: 'get_command_argument', count: 2 }],
  ['getenv', { generic: 'get_environment_variable', count: 2 }],
  ['second', { generic: 'cpu_time', count: 1 }],
]);

export function rewriteSubroutine(
  node: Call,
  name: string,
  { unit, edits, isFree, ignoredStatus }: IntrinsicReference,
): Outcome {
  const { args } = node;
  if (args.some(({ kind }) => kind === 'keyword')) return { messageId: 'vendor' };
  const first = args.at(0);
  const renamed = RENAMED.get(name);
  if (renamed?.count === args.length) {
    if (!isFree(renamed.generic)) return { messageId: 'shadowed', generic: renamed.generic };
    const isNarrow = name === 'getarg' && typeOf(args[0], unit)?.kind !== unit.flags.integerBytes;
    if (isNarrow && !isFree('int')) return { messageId: 'shadowed', generic: 'int' };
    if (isNarrow) edits.wrap(args[0], 'int(', ')');
    edits.replace(node.target, renamed.generic);
    return [renamed.generic];
  }
  if (name === 'system' && first && args.length === 1) {
    const generic = 'execute_command_line';
    if (!isFree(generic)) return { messageId: 'shadowed', generic };
    // Without CMDSTAT=, a command that is not found would end the program.
    edits.replace(node.target, generic);
    edits.wrap(first, '', `, cmdstat=${ignoredStatus()}`);
    return [generic];
  }
  if (name === 'flush' && first && args.length === 1) {
    // The subroutine passes over a unit that is not open, where the statement fails.
    if (evaluateInteger(first, unit) !== 6) edits.wrap(first, '', `, iostat=${ignoredStatus()}`);
    edits.replace({ start: node.start, end: node.target.end }, 'flush');
    return [];
  }
  if (name !== 'exit' || args.length > 1) return { messageId: 'vendor' };
  // Without QUIET=, STOP would print its code and any floating-point exceptions.
  if (!first) edits.replace(node, 'stop 0, quiet=.true.');
  else if (typeOf(first, unit)?.kind !== unit.flags.integerBytes) return { messageId: 'vendor' };
  else {
    edits.replace({ start: node.start, end: first.start }, 'stop ');
    edits.replace({ start: first.end, end: node.end }, ', quiet=.true.');
  }
  return [];
}
