import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { loadProject, planProject, type Codemod, type Diagnostic, type LoadOptions } from '@fortlift/engine';

export interface Converted {
  /** Every file after the run, by path. */
  files: Record<string, string>;
  /** All of them in one text. */
  text: string;
  diagnostics: Diagnostic[];
  /** Each withheld rewrite as `codemod/messageId`. */
  withheld: string[];
}

/** For tests: runs codemods over files that are given as text, one character for each byte. */
export async function convert(
  codemods: readonly Codemod[],
  sources: Record<string, string>,
  options: LoadOptions = {},
): Promise<Converted> {
  const root = mkdtempSync(path.join(tmpdir(), 'fortlift-test-'));
  try {
    for (const [name, text] of Object.entries(sources)) {
      mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
      writeFileSync(path.join(root, name), text, 'latin1');
    }
    const project = await loadProject({ cwd: root, cache: false, jobs: 1, ...options });
    const { changes, diagnostics } = await planProject(project, codemods, { reparse: true });
    const files = new Map(Object.entries(sources));
    for (const { before } of changes) if (before) files.delete(before.path);
    for (const { after } of changes) if (after) files.set(after.path, Buffer.from(after.bytes).toString('latin1'));
    const failure = diagnostics.find(({ messageId }) => messageId === 'internal');
    if (failure) throw new Error(failure.message);
    const withheld = diagnostics.flatMap(({ kind, id, messageId }) =>
      kind === 'withheld' ? [`${id}/${messageId}`] : [],
    );
    return { files: Object.fromEntries(files), text: [...files.values()].join(''), diagnostics, withheld };
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

/** For tests: fixed-form source from lines. One that starts with a label, `C `, `#` or `&` is placed accordingly. */
export function fixed(...lines: string[]): string {
  const placed = lines.map((line) => {
    if (/^(?:C |C$|C\$|#)/.test(line)) return line;
    if (line.startsWith('&')) return `     ${line}`;
    const [, label = '', code] = /^(?:(\d+) )?(.*)$/.exec(line) ?? [];
    return `${label.padStart(5)} ${code}`;
  });
  return `${placed.join('\n')}\n`;
}
