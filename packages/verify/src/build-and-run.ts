import { join } from 'node:path';
import { withScratch } from '@fortlift/builds';
import { Builder, type BuildOptions, failed, ObjectStore, type Tree } from './trials/builder';
import { findCompiler, type Compiler } from './trials/compiler';
import { RunFolder, type Observation, type RunOptions } from './trials/observe';

export interface BuildAndRunOptions extends RunOptions {
  /** By default $FC, gfortran or flang. */
  compiler?: Compiler;
  /** Passed as they are, to compile and to link. */
  flags?: string[];
  /** Allow the compiler's flags for legacy code where a file needs them. */
  lenient?: boolean;
}

let defaultCompiler: Promise<Compiler> | undefined;

/** Builds the one program in a tree and runs it in a copy of that tree. Throws if it does not build. */
export async function buildAndRun(tree: Tree, options: BuildAndRunOptions = {}): Promise<Observation> {
  const { flags = [], lenient = false, stdin, timeoutSeconds = 60 } = options;
  const compiler = options.compiler ?? (await (defaultCompiler ??= findCompiler()));
  return withScratch(async (scratch) => {
    const settings: BuildOptions = {
      compiler,
      flags: () => ({ compile: flags, link: [] }),
      lenient: () => lenient,
      jobs: 1,
    };
    const builder = new Builder(tree, new ObjectStore(join(scratch, 'build')), settings);
    if (builder.programs.length !== 1) throw new Error(`${builder.programs.length} main programs, not one`);
    const objects = await Promise.all(tree.sources.map((source) => builder.compile(source.path)));
    const program = objects.find(failed) ?? (await builder.link(builder.programs[0]));
    if (failed(program)) throw new Error(`${program.source} does not build:\n${program.error}`);
    return new RunFolder(tree.root, join(scratch, 'run')).run(program.file, '.', { stdin, timeoutSeconds });
  });
}
