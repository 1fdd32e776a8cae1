import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, posix, resolve } from 'node:path';
import {
  complaint,
  execute,
  type Execution,
  hasCMain,
  isCSource,
  type MayLink,
  nearness,
  SourceGraph,
} from '@fortlift/builds';
import { type ProjectFile, type SourceOutline } from '@fortlift/engine';
import pLimit from 'p-limit';
import { leniencies, spellFlags, type Compiler, type UserFlags } from './compiler';

/** Sources on disk. Paths are relative to the root. */
export interface Tree {
  root: string;
  sources: SourceOutline[];
  /** C and C++ files; headers among them only add to the include path. */
  cFiles?: string[];
  /** How each Fortran file is read. Its include folders are relative to the root, or absolute. */
  flagsOf?: (path: string) => ProjectFile['flags'] | undefined;
  mayLink?: MayLink;
}

export interface BuildOptions {
  compiler: Compiler;
  /** The flags that a Fortran file is built with today. Those of a main program also serve to link it. */
  flags: (path: string) => Pick<UserFlags, 'compile' | 'link'>;
  /** Whether a file that does not compile is tried again with the compiler's flags for legacy code. */
  lenient: () => boolean;
  jobs: number;
}

/** An object file or an executable, or why there is none. */
export type Product = { file: string } | Failure;
export interface Failure {
  /** The source that the fault is in. */
  source: string;
  error: string;
}

/** What builders of several versions of one project share, so that a file that is the same is compiled once. */
export class ObjectStore {
  /** By a digest of the source and all that it includes and uses. */
  readonly objects = new Map<string, Promise<Product>>();
  /** The legacy flags that some file did not compile without. */
  readonly legacyFlags = new Set<string>();

  constructor(readonly folder: string) {}
}

const isCxx = (path: string): boolean => isCSource(path) && !path.endsWith('.c');
export const failed = (product: Product): product is Failure => 'error' in product;

/** Compiles and links on demand, each thing once. It writes only in the store's folder. */
export class Builder {
  readonly graph: SourceGraph;
  /** The files that hold a main program. */
  readonly programs: string[];
  private readonly all: string[];
  private readonly digests = new Map<string, string>();
  private readonly objects = new Map<string, Promise<Product>>();
  private readonly archives = new Map<string, Promise<string[]>>();
  private readonly limit: pLimit.Limit;

  constructor(
    private readonly tree: Tree,
    private readonly store: ObjectStore,
    private readonly options: BuildOptions,
  ) {
    const cSources = tree.cFiles?.filter(isCSource) ?? [];
    const hasMain = (path: string): boolean => hasCMain(join(tree.root, path));
    this.graph = new SourceGraph(tree.sources);
    this.all = [...tree.sources.map((source) => source.path), ...cSources];
    this.programs = [...tree.sources.filter((s) => s.program).map((s) => s.path), ...cSources.filter(hasMain)];
    this.limit = pLimit(Math.max(1, options.jobs));
  }

  compile(path: string): Promise<Product> {
    // Starting providers first, and waiting only for those that have started, means that a cycle cannot hang.
    for (const source of this.objects.has(path) ? [] : this.graph.compileOrder([path])) {
      if (this.objects.has(source)) continue;
      const providers = this.graph.providers(source).flatMap((provider) => this.objects.get(provider) ?? []);
      const object =
        this.store.objects.get(this.digestOf(source)) ??
        Promise.all(providers).then((products) => products.find(failed) ?? this.limit(() => this.runCompiler(source)));
      this.store.objects.set(this.digestOf(source), object);
      this.objects.set(source, object);
    }
    return this.objects.get(path)!;
  }

  sourcesOf(program: string): string[] {
    return this.graph.linkClosure([program], (path) => this.tree.mayLink?.(program, path) ?? true);
  }

  /** Whether a C program needs no other file, so that no rewrite can reach it. */
  async standsAlone(program: string): Promise<boolean> {
    return !failed(await this.runLinker(program, await this.objectsOf([program])));
  }

  /** Links one program from the first set of objects that is enough, from the most to the least certain. */
  async link(program: string): Promise<Product> {
    const needed = await Promise.all(this.sourcesOf(program).map((path) => this.compile(path)));
    const failure = needed.find(failed);
    if (failure) return failure;
    const objects = filesOf(needed);
    // Calls from C and the BLOCK DATA that they rely on are not in the graph, so a lone program gets every file.
    if (this.programs.length === 1 && objects.length < this.all.length) {
      const whole = await this.runLinker(program, await this.objectsOf(this.all));
      if (!failed(whole)) return whole;
    }
    const exact = await this.runLinker(program, objects);
    if (!failed(exact) || objects.length === this.all.length) return exact;
    return this.runLinker(program, [...objects, ...(await this.archiveNear(program))]);
  }

  private async objectsOf(paths: string[]): Promise<string[]> {
    return filesOf(await Promise.all(paths.map((path) => this.compile(path))));
  }

  /** A library of all but the main programs. The linker takes the first definition, so the nearest come first. */
  private archiveNear(program: string): Promise<string[]> {
    const make = async (): Promise<string[]> => {
      const library = this.all.filter((path) => !this.programs.includes(path));
      const members = await this.objectsOf(library.sort((a, b) => nearness(b, program) - nearness(a, program)));
      const archive = join(this.folderOf(program), 'rest.a');
      rmSync(archive, { force: true });
      const made = await execute('ar', ['qcs', archive, ...this.shortened(members, archive)], {
        cwd: this.store.folder,
      });
      return members.length > 0 && made.status === 0 ? [archive] : [];
    };
    const folder = posix.dirname(program);
    if (!this.archives.has(folder)) this.archives.set(folder, make());
    return this.archives.get(folder)!;
  }

  /** Thousands of paths would pass the system's limit on a command line. */
  private shortened(args: string[], product: string): string[] {
    if (args.length < 1000) return args;
    writeFileSync(`${product}.args`, args.map((arg) => JSON.stringify(arg)).join('\n'));
    return [`@${product}.args`];
  }

  /** Each source has a folder of its own, since two programs may each have a module of the same name. */
  private folderOf(path: string): string {
    return join(this.store.folder, this.digestOf(path));
  }

  private digestOf(path: string): string {
    let digest = this.digests.get(path);
    if (digest !== undefined) return digest;
    // The placeholder ends a cycle of modules.
    this.digests.set(path, '');
    const hash = createHash('sha1').update(path);
    for (const file of [path, ...(this.graph.get(path)?.includes ?? [])].map((each) => resolve(this.tree.root, each)))
      if (existsSync(file)) hash.update(readFileSync(file));
    for (const provider of this.graph.providers(path)) hash.update(this.digestOf(provider));
    this.digests.set(path, (digest = hash.digest('hex').slice(0, 16)));
    return digest;
  }

  private async runCompiler(path: string): Promise<Product> {
    const cwd = this.folderOf(path);
    mkdirSync(cwd, { recursive: true });
    const file = join(cwd, `${basename(cwd)}.o`);
    const action = ['-c', join(this.tree.root, path), '-o', file];
    if (isCSource(path)) {
      const driver = isCxx(path) ? process.env.CXX || 'c++' : process.env.CC || 'cc';
      const [command, ...args] = driver.trim().split(/\s+/);
      const folders = [
        ...(this.tree.flagsOf?.(path)?.includeDirs ?? []),
        ...(this.tree.cFiles ?? []).map(posix.dirname),
      ];
      const headers = new Set(folders.map((folder) => `-I${resolve(this.tree.root, folder)}`));
      return this.outcome(path, file, await execute(command, [...args, ...headers, ...action], { cwd }));
    }
    const { compiler, lenient } = this.options;
    const args = [...compiler.args, ...this.fortranFlags(path)];
    let result: Product | undefined;
    for (const extra of leniencies(compiler).slice(0, lenient() ? undefined : 1)) {
      result = this.outcome(path, file, await execute(compiler.command, [...args, ...extra, ...action], { cwd }));
      if (failed(result)) continue;
      if (extra.length > 0) this.store.legacyFlags.add(extra[0]);
      break;
    }
    return result!;
  }

  private fortranFlags(path: string): string[] {
    const { compiler, flags } = this.options;
    const own = this.tree.flagsOf?.(path);
    const modules = this.graph.compileOrder([path]).reverse();
    const included = this.graph.get(path)?.includes ?? [];
    const folders = [...(own?.includeDirs ?? []), ...[path, ...included].map(posix.dirname), '.'];
    return [
      ...(own ? spellFlags(own, compiler) : []),
      ...flags(path).compile,
      ...modules.slice(1).map((provider) => `-I${this.folderOf(provider)}`),
      ...new Set(folders.map((folder) => `-I${resolve(this.tree.root, folder)}`)),
    ];
  }

  private runLinker(program: string, inputs: string[]): Promise<Product> {
    const { compiler } = this.options;
    const flags = this.options.flags(program);
    const file = join(this.folderOf(program), 'program');
    const cxx = this.all.some(isCxx) ? [process.platform === 'darwin' ? '-lc++' : '-lstdc++'] : [];
    const args = [...compiler.args, ...flags.compile, ...this.shortened(inputs, file), ...flags.link, ...cxx];
    return this.limit(async () =>
      this.outcome(program, file, await execute(compiler.command, [...args, '-o', file], { cwd: this.store.folder })),
    );
  }

  private outcome(source: string, file: string, execution: Execution): Product {
    if (execution.status === 0) return { file };
    const objects = /\S*\/([\da-f]+)\/\1\.o\b/g;
    const error = complaint(execution)
      .replaceAll(`${this.tree.root}/`, '')
      .replace(
        objects,
        (object, digest: string) => this.all.find((path) => this.digests.get(path) === digest) ?? object,
      );
    return { source, error };
  }
}

function filesOf(products: Product[]): string[] {
  return products.flatMap((product) => (failed(product) ? [] : product.file));
}
