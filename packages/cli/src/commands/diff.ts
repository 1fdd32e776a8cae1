import { buildGraph, patchBase, patchPieces, type Plan, type Project } from '@fortlift/engine';
import { coloredPatch, renderHtml, renderJson, renderSarif, statText, textStyle } from '@fortlift/report';
import { checks, codemods } from '@fortlift/transforms';
import type { CommandModule } from 'yargs';
import { version } from '../../../../package.json';
import { type LandingArguments, landingFlags, landingPlan, withAskedBuild } from '../landing';
import { conclude, openProject } from '../planning';
import { single, withProjectFlags } from '../project-flags';
import { print, usesColor } from '../terminal';

interface Format {
  /** Whether it shows each rewrite and every kind of finding, which cost time. */
  listChanges: boolean;
  render(plan: Plan, color: boolean, project: Project): string | Promise<string> | Iterable<string | Uint8Array>;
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
  json: { listChanges: true, render: (plan) => renderJson(plan) },
  sarif: { listChanges: true, render: (plan) => renderSarif(plan, { version, codemods: [...codemods, ...checks] }) },
  html: { listChanges: true, render: async (plan, _, project) => renderHtml(project, plan, await buildGraph(project)) },
} satisfies Record<string, Format>;

interface DiffArguments extends LandingArguments {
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
      ...landingFlags,
    }),
  async handler(options) {
    const format: Format = formats[options.format];
    const project = await openProject(options);
    const { listChanges } = format;
    const plan = withAskedBuild(
      project,
      await landingPlan(project, { listChanges, allFindings: listChanges }),
      options,
    );
    const color = options.output === undefined && usesColor(process.stdout);
    await print(await format.render(plan, color, project), options.output);
    conclude(plan, false, options.verbose);
  },
};
