import { codemods } from '@fortlift/transforms';

type Done = (words: string[]) => void;

/** Adds the codemod ids to the commands and flags that yargs completes by itself. */
export function complete(words: string[]): (current: string, argv: unknown, byDefault: () => void, done: Done) => void {
  return (current, _argv, byDefault, done) => {
    if (!['explain', '--only', '--skip'].includes(words.at(-2) ?? '') || current.startsWith('-')) return byDefault();
    const chosen = current.slice(0, current.lastIndexOf(',') + 1);
    done(codemods.map(({ id }) => chosen + id));
  };
}
