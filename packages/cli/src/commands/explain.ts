import path from 'node:path';
import { readTextIfPresent } from '@fortlift/engine';
import { codemods } from '@fortlift/transforms';
import type { CommandModule } from 'yargs';
import { assertKnownCodemods } from '../planning';
import { print, styleFor } from '../terminal';

/** The reference pages that are generated from the codemods' doc comments. They ship in the package. */
const manual = path.join(__dirname, '..', 'docs', 'codemods');

export const explainCommand: CommandModule<object, { id?: string }> = {
  command: 'explain [id]',
  describe: "List the codemods, or show one's manual",
  builder: (parser) => parser.positional('id', { describe: 'A codemod', type: 'string' }),
  async handler({ id }) {
    if (id !== undefined) assertKnownCodemods([id]);
    await print(id === undefined ? overview() : page(id));
  },
};

function overview(): string {
  const { bold } = styleFor(process.stdout, manual).colors;
  const width = Math.max(...codemods.map(({ id }) => id.length));
  return codemods.map(({ id, summary }) => `${bold(id.padEnd(width))}  ${summary}\n`).join('');
}

function page(id: string): string {
  const { bold } = styleFor(process.stdout, manual).colors;
  const summary = codemods.find((codemod) => codemod.id === id)?.summary;
  const markdown = readTextIfPresent(path.join(manual, `${id}.md`)) ?? `# ${id}\n\n${summary}\n`;
  let inCode = false;
  const lines = markdown.split('\n').flatMap((line) => {
    if (line.startsWith('```')) inCode = !inCode;
    else if (inCode) return [line && `    ${line}`];
    else if (!line.startsWith('<!--')) return [line.replace(/^#+ (.*)/, (_, heading: string) => bold(heading))];
    return [];
  });
  return lines.join('\n').trimStart();
}
