import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { contains, type GeneratedFile, relativePath } from '@fortlift/engine';
import { addTo } from '@fortlift/semantics';
import { commandOf, type Process, type Step } from './tools';

/** Where a file that a compiler read came from. */
export interface Origin {
  /** Absent for the project's own files, and for those from outside. */
  generated?: GeneratedFile;
  /** The file whose text it is, for all that a compiler can tell. */
  source: string;
  /** The run of the preprocessor that made it. */
  preprocessing?: Extract<Step, { kind: 'compiler' }>;
}

/** A process that wrote a file, and the files that it and the pipeline behind it were given. */
interface Writing {
  time: number;
  how: GeneratedFile['how'];
  inputs: string[];
  preprocessing?: Origin['preprocessing'];
}

export const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();
export const realPath = (path: string): string => (existsSync(path) ? realpathSync.native(path) : path);
const firstStem = (path: string): string => basename(path).split('.')[0];
const sameBytes = (a: string, b: string): boolean => isFile(a) && isFile(b) && readFileSync(a).equals(readFileSync(b));

/** Traces the files of a built copy back to those of the project. */
export class Origins {
  private readonly writings = new Map<string, (() => Writing)[]>();
  private readonly times: Map<Process, number>;
  private readonly byName = new Map<string, string[]>();

  constructor(
    private readonly folders: { project: string; copy: string; scratch: string },
    projectFiles: string[],
    processes: Process[],
    steps: Step[],
  ) {
    this.times = new Map(processes.map((process, n) => [process, n]));
    for (const path of projectFiles) addTo(this.byName, basename(path), path);
    const preprocessings = new Map<Process, Origin['preprocessing']>();
    const byOutput = new Map<string, Process[]>();
    for (const process of processes) addTo(byOutput, process.stdout, process);
    const written = (writers: Process[]) => (): Writing => {
      const chain = new Set(writers);
      for (const { stdin } of chain) if (stdin.startsWith('pipe:')) byOutput.get(stdin)?.forEach((p) => chain.add(p));
      const preprocessing = [...chain].map((process) => preprocessings.get(process)).find(Boolean);
      const isCopy = [...chain].every((process) => commandOf(process).name === 'cat');
      const inputs = [...chain].flatMap(({ cwd, stdin, words }) =>
        [stdin, ...words.slice(1)].map((word) => resolve(cwd, word)),
      );
      const how = preprocessing ? 'preprocessed' : isCopy ? 'copy' : 'generated';
      return { time: this.timeOf(writers[0]), how, inputs, preprocessing };
    };
    for (const step of steps) {
      const { process } = step;
      if (step.kind === 'copy' || step.kind === 'link')
        addTo(this.writings, step.to, () => ({ time: this.timeOf(process), how: step.kind, inputs: [step.from] }));
      if (step.kind !== 'compiler' || step.command.action !== 'preprocess') continue;
      preprocessings.set(process, step);
      if (step.command.output) addTo(this.writings, resolve(process.cwd, step.command.output), written([process]));
    }
    // What a process starts inherits its output, and is part of the same writing.
    const outermost = (process: Process): boolean => process.parent?.stdout !== process.stdout;
    const family = (process: Process): Process[] => [process, ...process.children.flatMap(family)];
    for (const process of processes.filter(outermost))
      if (contains(folders.scratch, resolve('/', process.stdout)))
        addTo(this.writings, process.stdout, written(family(process)));
  }

  timeOf(process: Process): number {
    return this.times.get(process) ?? 0;
  }

  /** As the record spells it. */
  name(path: string): string {
    const { project, copy, scratch } = this.folders;
    const home = [copy, project].find((folder) => contains(folder, path));
    if (home) return relativePath(home, path).replace(/\.mesonpy-\w+/, '.mesonpy') || '.';
    return contains(scratch, path) ? `.temporary/${basename(path)}` : path;
  }

  /** Whether a name in the record is that of a file which the user has. */
  isOwn(name: string): boolean {
    return !name.startsWith('/') && isFile(join(this.folders.project, name));
  }

  /** Of a file as it was at a time in the build. */
  of(path: string, time: number, depth = 0): Origin {
    const { project, scratch } = this.folders;
    const name = this.name(path);
    if (!contains(scratch, path) || depth > 20) return { source: this.name(realPath(path)) };
    const made = (how: GeneratedFile['how'], from?: Origin, preprocessing = from?.preprocessing): Origin => {
      const isSameText = from !== undefined && how !== 'generated' && from.generated?.how !== 'generated';
      const own = from?.generated ? from.generated.from : from?.source;
      // A file that is put aside and then put back is still the project's own.
      if (isSameText && own === name && !preprocessing) return { source: name };
      const generated: GeneratedFile = { path: name, how: preprocessing ? 'preprocessed' : how, from: own };
      if (!isSameText) generated.how = 'generated';
      return { generated, source: isSameText ? from.source : name, preprocessing };
    };

    const writing = this.writings
      .get(path)
      ?.map((read) => read())
      .filter((each) => each.time < time)
      .sort((a, b) => b.time - a.time)[0];
    if (writing) {
      const known = writing.inputs.filter((input) => input !== path && (this.writings.has(input) || isFile(input)));
      const inputs = [...new Set(known)].filter((input) => writing.how === 'link' || this.name(input)[0] !== '/');
      const input =
        inputs.find((each) => firstStem(each) === firstStem(path)) ?? (inputs.length === 1 ? inputs[0] : undefined);
      const how = writing.how === 'copy' && inputs.length > 1 ? 'generated' : writing.how;
      const from = input === undefined ? undefined : this.of(input, writing.time, depth + 1);
      return made(how, from, writing.preprocessing ?? from?.preprocessing);
    }
    if (realPath(path) !== path) return made('link', this.of(realPath(path), time, depth + 1));
    const original = join(project, name);
    if (isFile(original) && (!isFile(path) || sameBytes(original, path)))
      return { source: this.name(realPath(original)) };
    const twin = this.byName.get(basename(path))?.find((file) => sameBytes(join(project, file), path));
    if (twin) return made('copy', { source: twin });
    const template = ['in', 'cmake'].flatMap((suffix) => this.byName.get(`${basename(path)}.${suffix}`) ?? []);
    return made('generated', template.length === 1 ? { source: template[0] } : undefined);
  }
}
