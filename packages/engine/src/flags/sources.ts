import path from 'node:path';
import { addTo, type LinkSet } from '@fortlift/semantics';
import type { Config } from '../project/config';
import { hasFreeFormSuffix, withoutFortranSuffix } from '../project/languages';
import type { LoadOptions } from '../project/options';
import { relativePath } from '../project/paths';
import { linkSetsOf } from '../record/links';
import type { BuildRecord } from '../record/record';
import { whyStale } from '../record/stale';
import { recordName } from '../record/stored';
import { cachedReading } from './cached';
import { withoutFixedForm } from './command-line';
import { findCompileCommands, readCompileCommands } from './compile-commands';
import { meaningOf } from './compiler-flags';
import { type BuildReader, type BuildReading, type BuildTree, type Compilation, includedNames } from './reading';

/** What the build says of one source. */
export interface Told {
  compilations: Compilation[];
  /** Whether its macros choose among the branches of an #if, as the user's own do. */
  settlesMacros?: boolean;
}

interface Inputs {
  tree: BuildTree;
  config: Config;
  options: LoadOptions;
  cwd: string;
  record?: BuildRecord;
  readBuild?: BuildReader;
}

function sizesOf({ words }: Compilation): string {
  const { realBytes, doubleBytes, integerBytes } = meaningOf(words.filter((word) => !/^-[DU]/.test(word)));
  return [realBytes, doubleBytes, integerBytes].join();
}

/**
 * What is known of the build. For each source the first of these that knows it counts: a compilation database that
 * the user named, the record, a database that lies about, the build files.
 */
export class BuildSources {
  readonly warnings: string[] = [];
  private readonly database = new Map<string, Compilation[]>();
  private readonly databaseByStem = new Map<string, Compilation[]>();
  private readonly isDatabaseNamed: boolean;
  private readonly recorded = new Map<string, Compilation[]>();
  private readonly recordedSizes: Set<string>;
  private readonly sizes = new Map<Compilation, string>();
  private readonly isStale: boolean;
  private includers: Map<string, Compilation[]> | undefined;
  private reading: BuildReading | undefined;

  constructor(private readonly inputs: Inputs) {
    const { tree, config, options, cwd, record } = inputs;
    const named =
      (options.compileCommands && path.resolve(cwd, options.compileCommands)) ||
      (config.compileCommands && path.resolve(config.folder, config.compileCommands));
    const file = named || findCompileCommands(tree.root);
    this.isDatabaseNamed = !!named;
    if (file) this.database = readCompileCommands(file, tree.root);
    for (const [source, all] of this.database) this.databaseByStem.set(withoutFortranSuffix(source), all);
    if (file && (named || this.database.size > 0) && !tree.sources.some((source) => this.inDatabase(source))) {
      this.warnings.push(
        `no entry of ${relativePath(cwd, file)} is for a Fortran file of the project, so it gives no flags; if the project has moved, generate it again`,
      );
    }

    const shared = new Map<string[], Compilation>();
    for (const { compiles } of record?.configurations ?? []) {
      for (const { source, flags, language } of compiles) {
        if (language !== 'fortran') continue;
        if (!shared.has(flags)) shared.set(flags, { words: flags, from: [recordName] });
        addTo(this.recorded, source, shared.get(flags)!);
      }
    }
    this.recordedSizes = new Set([...shared.values()].map(sizesOf));
    const stale = record && whyStale(record, tree);
    this.isStale = stale !== undefined;
    if (stale) this.warnings.push(`${recordName} is out of date, as ${stale}: run fortlift init`);
  }

  get links(): LinkSet[] {
    const { record } = this.inputs;
    return record?.configurations.length && !this.isStale ? linkSetsOf(record) : (this.read()?.links ?? []);
  }

  of(source: string): Told | undefined {
    const recorded = this.recorded.get(source);
    const listed = this.isDatabaseNamed || !recorded ? this.inDatabase(source) : undefined;
    if (listed) return { compilations: listed, settlesMacros: true };
    if (recorded && !this.isStale) return { compilations: recorded };
    const read = this.read()?.compilations.get(source) ?? [];
    const kin = this.isStale ? undefined : this.kinOf(source);
    if (kin) {
      const alike = read.filter((each) => !each.isStray && kin.some((its) => this.sizesOf(its) === this.sizesOf(each)));
      return { compilations: alike.length > 0 ? alike : kin };
    }
    // A file that the recorded build leaves out is still meant to be linked with the files that it compiles.
    const fitting =
      this.isStale || this.recorded.size === 0 ? [] : read.filter((each) => this.recordedSizes.has(this.sizesOf(each)));
    const compilations = [...(recorded ?? []), ...(fitting.length > 0 ? fitting : read)];
    if (fitting.length > 0 && fitting.every(({ isStray }) => isStray))
      compilations[0] = { ...compilations[0], isStray: false };
    return compilations.length > 0 ? { compilations } : undefined;
  }

  /** Sources that include one header must agree on its types, so one that is not recorded is built like those that are. */
  private kinOf(source: string): Compilation[] | undefined {
    if (this.recorded.size === 0) return undefined;
    const { tree } = this.inputs;
    const includesOf = (path: string): string[] => includedNames(tree.read(path) ?? '');
    this.includers ??= new Map(
      [...this.recorded].flatMap(([path, all]) => includesOf(path).map((name) => [name, all])),
    );
    const kin = includesOf(source)
      .map((name) => this.includers?.get(name))
      .find(Boolean);
    return hasFreeFormSuffix(source) ? kin?.map((each) => ({ ...each, words: withoutFixedForm(each.words) })) : kin;
  }

  private sizesOf(compilation: Compilation): string {
    if (!this.sizes.has(compilation)) this.sizes.set(compilation, sizesOf(compilation));
    return this.sizes.get(compilation)!;
  }

  /** A file that was converted since the database was written keeps the flags of its old name. */
  private inDatabase(source: string): Compilation[] | undefined {
    const old = hasFreeFormSuffix(source) ? this.databaseByStem.get(withoutFortranSuffix(source)) : undefined;
    return this.database.get(source) ?? old?.map((each) => ({ ...each, words: withoutFixedForm(each.words) }));
  }

  private read(): BuildReading | undefined {
    const { tree, config, options, readBuild } = this.inputs;
    if (!readBuild || !(options.buildFlags ?? config.buildFlags ?? true)) return undefined;
    const isHurried = options.staged && (options.cache ?? config.cache ?? true);
    return (this.reading ??= isHurried ? cachedReading(tree, readBuild) : readBuild(tree));
  }
}
