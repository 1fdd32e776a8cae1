import { basename, dirname, extname, resolve } from 'node:path';
import { type Compile, type Configuration, type GeneratedFile, languageOf, withFolders } from '@fortlift/engine';
import { isFortranCompiler } from '../compiler-command';
import { Headers } from './headers';
import { isFile, type Origins } from './origins';
import { importsOf, nameOf, objectsIn, Products } from './products';
import { readSymbols } from './symbols';
import { descendantsOf, type Step } from './tools';

type CompilerStep = Extract<Step, { kind: 'compiler' }>;

/** Where build systems try the compiler out. */
const probeFolder = /\/(CMakeTmp|CMakeScratch|meson-private)(\/|$)/;

/** Turns the steps of a build into the record's terms. */
class Reader {
  readonly products: Products;
  readonly headers: Headers;
  /** For each compile, the copies that it read and the folders that it searched. */
  readonly readings = new Map<Compile, { generated?: GeneratedFile; folders: string[] }>();

  constructor(
    private readonly origins: Origins,
    private readonly folders: { project: string; copy: string },
  ) {
    this.products = new Products(origins);
    this.headers = new Headers(origins, folders.project);
  }

  read(step: Step): void {
    if (step.kind !== 'compiler') return this.products.follow(step);
    const { process, command } = step;
    const { action, sources, output, inputs, libraryFolders, isShared } = command;
    if ((action !== 'compile' && action !== 'link') || inputs.length === 0 || probeFolder.test(process.cwd)) return;
    const at = (file: string): string => resolve(process.cwd, file);
    const objectOf = (source: string): string =>
      action === 'link'
        ? `${at(output ?? 'a.out')}(${basename(source)})`
        : at(output ?? `${basename(source, extname(source))}.o`);
    // A compiler starts one assembler for each source, in order.
    const kept = descendantsOf(process).flatMap(({ keptObject }) => keptObject ?? []);
    sources.forEach((source, n) => {
      const file = kept.length === sources.length ? kept[n] : (process.keptObject ?? objectOf(source));
      this.addCompile(step, at(source), objectOf(source), file);
    });
    if (action !== 'link') return;
    const linked = inputs.map((input) =>
      sources.includes(input) ? objectOf(input) : input[0] === '-' ? input : at(input),
    );
    const kind = isShared ? 'shared' : command.flags.some(([flag]) => flag === '-r') ? 'archive' : 'program';
    this.products.addLink(at(output ?? 'a.out'), kind, linked, libraryFolders.map(at));
  }

  private addCompile(step: CompilerStep, file: string, object: string, readable: string): void {
    const { source, generated, preprocessing } = this.origins.of(file, this.origins.timeOf(step.process));
    const isFortran = languageOf(file) === 'other' ? isFortranCompiler(step.compiler) : languageOf(file) === 'fortran';
    const searched: string[] = [];
    const flagsOf = ({ process, command }: CompilerStep, wanted: RegExp): string[] =>
      withFolders(command.flags.filter(([flag]) => wanted.test(flag)).flat(), (folder) => {
        searched.push(resolve(process.cwd, folder));
        return this.origins.name(resolve(process.cwd, folder));
      }).map((flag) => flag.replaceAll(this.folders.copy, '.'));
    const flags = preprocessing
      ? [...flagsOf(preprocessing, /^-[DUI]/), '-cpp', ...flagsOf(step, /^(?!-(fpreprocessed|nocpp)$)/)]
      : flagsOf(step, /^/);
    const through = source === this.origins.name(file) || !generated ? undefined : generated.path;
    const language = isFortran ? 'fortran' : 'c';
    this.products.addObject(object, { source, through, language, compiler: step.compiler, flags }, readable);
    const folders = generated ? [dirname(file), ...searched] : searched;
    this.readings.set(this.products.objects.at(-1)!.compile, { generated, folders });
    if (!isFortran) return;
    this.headers.follow(file, folders);
    // Preprocessed text no longer names its headers. They were looked for from where the preprocessor ran.
    const [input] = preprocessing?.command.inputs ?? [];
    if (preprocessing)
      this.headers.follow(
        resolve(...(input ? [preprocessing.process.cwd, input] : [this.folders.copy, source])),
        folders,
        !input,
      );
  }
}

export async function configurationOf(
  steps: Step[],
  origins: Origins,
  folders: { project: string; copy: string },
): Promise<Omit<Configuration, 'command' | 'buildFiles'>> {
  const reader = new Reader(origins, folders);
  for (const step of steps) reader.read(step);
  const { products, headers, readings } = reader;

  // What is never joined with the project's own code is a trial of the compiler, such as configure's conftest.f.
  const isOwn = ({ compile }: { compile: Compile }): boolean =>
    origins.isOwn(readings.get(compile)?.generated?.from ?? compile.source);
  const targets = products.targets.filter((target) => objectsIn(target).some(isOwn));
  const joined = new Set(targets.flatMap((target) => objectsIn(target)));
  const objects = products.objects.filter((object) => isOwn(object) || joined.has(object));
  const held = new Set(targets.flatMap((target) => target.inputs));

  const symbols = await readSymbols(objects.flatMap(({ file }) => (file && isFile(file) ? file : [])));
  for (const object of objects) object.symbols = symbols.get(object.file ?? '');
  const generated = new Map(headers.generated);
  const compiles = objects.map(({ compile, symbols }): Compile => {
    const reading = readings.get(compile)!;
    if (reading.generated) generated.set(reading.generated.path, reading.generated);
    if (compile.language === 'c') return { ...compile, ...symbols };
    return { ...compile, flags: [...headers.homesOf(reading.folders).map((home) => `-I${home}`), ...compile.flags] };
  });
  return {
    compiles,
    targets: products.targets
      .filter((target) => targets.includes(target) || held.has(target))
      .map((target) => ({ ...target, inputs: target.inputs.map(nameOf), imports: importsOf(target) })),
    generated: [...generated.values()].sort((a, b) => (a.path < b.path ? -1 : 1)),
    outsideHeaders: [...headers.outside].sort(),
  };
}
