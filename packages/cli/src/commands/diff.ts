import { patchBase, patchPieces, type Plan } from '@fortlift/engine';
import { coloredPatch, statText, textStyle } from '@fortlift/report';
import type { CommandModule } from 'yargs';
import { conclude, makePlan, openProject } from '../planning';
import { type ProjectArguments, single, withProjectFlags } from '../project-flags';
import { print, usesColor } from '../terminal';

interface Format {
  /** Whether it shows each rewrite, which costs time to list. */
  listChanges: boolean;
  render(plan: Plan, color: boolean): string | Iterable<string | Uint8Array>;
}

const formats = {
  patch: {
    listChanges: false,
    *render(plan, color) {
      const { colors } = textStyle(plan.root, process.cwd(), color);
      for (const piece of patchPieces(plan, patchBase(plan, process.cwd()))) {
        yield color ? coloredPatch(piece, colors) : piece;
      }
    },
  },
  stat: { listChanges: false, render: (plan, color) => statText(plan, textStyle(plan.root, process.cwd(), color)) },
} satisfies Record<string, Format>;

interface DiffArguments extends ProjectArguments {
  format: keyof typeof formats;
  output?: string;
}

export const diffCommand: CommandModule<object, DiffArguments> = {
  command: 'diff [paths..]',
  describe: 'Show what would change, and write nothing',
  builder: (parser) =>
    withProjectFlags(parser, {
      format: single('What to print', { choices: Object.keys(formats), default: 'patch' }),
      output: single('Write to this file in place of stdout', { alias: 'o' }),
    }),
  async handler(options) {
    const format: Format = formats[options.format];
    const project = await openProject(options);
    const plan = await makePlan(project, { listChanges: format.listChanges });
    await print(format.render(plan, options.output === undefined && usesColor(process.stdout)), options.output);
    conclude(plan, false, options.verbose);
  },
};
