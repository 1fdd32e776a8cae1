// Prints what each external procedure under some folders does to its arguments, in the format of
// packages/semantics/src/calls/libraries.generated.json. See docs/routines-without-source.md.
import { parseArgs } from 'node:util';
import { defineCodemod, loadProject, planProject } from '@fortlift/engine';
import type { Intent } from '@fortlift/semantics';
import { analysisOf } from '../transforms/shared/analysis';

const LETTERS: Record<Intent, string> = { in: 'i', out: 'o', inout: 'b', '': 'b' };

/** Where there are several definitions, a letter stands only if all agree on it. */
function merged(first: string, second: string): string {
  return Array.from(first, (letter, index) => (letter === second[index] ? letter : 'b')).join('');
}

async function describe(paths: string[], names: RegExp): Promise<Record<string, string>> {
  const routines = new Map<string, string>();
  const collector = defineCodemod({
    id: 'describe-library',
    summary: 'Collects the intents of external procedures.',
    messages: {},
    decide(context) {
      const { graph, intents } = analysisOf(context);
      for (const { name, dummies } of [...graph.definitions.values()].flat()) {
        const letters = dummies
          .map((dummy) => (dummy.form === 'data' && !intents.writes.of(dummy) ? 'i' : LETTERS[intents.of(dummy)]))
          .join('');
        if (names.test(name) && letters) routines.set(name, merged(routines.get(name) ?? letters, letters));
      }
      return new Map();
    },
  });
  await planProject(await loadProject({ paths, cache: false, jobs: 1 }), [collector]);
  return Object.fromEntries([...routines].sort(([a], [b]) => (a < b ? -1 : 1)));
}

const { values, positionals } = parseArgs({
  options: { names: { type: 'string', default: '' } },
  allowPositionals: true,
});
void describe(positionals, new RegExp(values.names)).then((routines) => {
  process.stdout.write(`${JSON.stringify({ version: 1, routines }, undefined, 2)}\n`);
});
