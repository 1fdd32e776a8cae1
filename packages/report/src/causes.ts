import type { Diagnostic } from '@fortlift/engine';

/** The diagnostics that have one message, with other names and places. */
export interface Cause {
  key: string;
  /** The message, with … for what varies. */
  title: string;
  members: Diagnostic[];
}

const errorTitles: Record<string, string> = {
  syntax: 'code that does not parse',
  internal: 'files that fortlift failed to analyse',
};

export const causeKey = ({ kind, id, messageId }: Diagnostic): string => `${kind} ${id} ${messageId}`;

/** The commonest first. */
export function causesOf(diagnostics: Diagnostic[]): Cause[] {
  const groups = new Map<string, Diagnostic[]>();
  for (const diagnostic of diagnostics) {
    if (!groups.get(causeKey(diagnostic))?.push(diagnostic)) groups.set(causeKey(diagnostic), [diagnostic]);
  }
  return [...groups]
    .map(([key, members]) => ({ key, title: titleOf(members), members }))
    .sort((a, b) => b.members.length - a.members.length);
}

function titleOf(members: Diagnostic[]): string {
  const [{ kind, id, message }] = members;
  if (kind === 'error') return errorTitles[id] ?? 'files that cannot be read';
  const wordsOf = (text: string): string[] => text.split(/(,? |: )/);
  const others = [...new Set(members.map((member) => member.message))].map((text) => new Set(wordsOf(text)));
  const shared = wordsOf(message)
    .map((word, index) => (index % 2 === 1 || others.every((words) => words.has(word)) ? word : '…'))
    .join('')
    .replace(/…(?:[,:]? …)+/g, '…');
  // Where next to nothing is shared, one example says more.
  return shared.split(' ').filter((word) => !word.startsWith('…')).length < 3 ? message : shared;
}
