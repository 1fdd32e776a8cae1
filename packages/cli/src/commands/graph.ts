import { buildGraph } from '@fortlift/engine';
import { type GraphFormat, renderGraph } from '@fortlift/report';
import type { CommandModule } from 'yargs';
import { openProject } from '../planning';
import { type ProjectArguments, single, withProjectFlags } from '../project-flags';
import { print } from '../terminal';

interface GraphArguments extends ProjectArguments {
  format: GraphFormat;
  output?: string;
}

export const graphCommand: CommandModule<object, GraphArguments> = {
  command: 'graph [paths..]',
  describe: 'Show the calls, and who reads and writes each shared variable',
  builder: (parser) =>
    withProjectFlags(parser, {
      format: single('What to print', { choices: ['text', 'json', 'dot'], default: 'text' }),
      output: single('Write to this file in place of stdout', { alias: 'o' }),
    }),
  async handler(options) {
    const graph = await buildGraph(await openProject(options));
    await print(renderGraph(graph, options.format), options.output);
  },
};
