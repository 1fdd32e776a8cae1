import { existsSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { baselineName } from '../baseline';
import { UserError } from '../errors';
import { FileFlags } from '../flags/file-flags';
import type { BuildReader, BuildTree } from '../flags/reading';
import { reportFlags } from '../flags/report';
import { BuildSources } from '../flags/sources';
import type { Project, ProjectFile, Settings } from '../project';
import { generatedHeaders } from '../record/generated-headers';
import { parseRecord, recordName } from '../record/stored';
import { styleFrom } from '../style';
import { assertNotInterrupted } from '../write/journal';
import { type Config, emptyConfig, readConfig } from './config';
import { languageOf } from './languages';
import type { ListedFile, Snapshot } from './listing';
import { locateProject } from './locate';
import type { LoadOptions } from './options';
import { byPath, isUnder, readTextIfPresent, relativePath } from './paths';
import { type Matcher, matcher } from './patterns';
import { unmatchedPatterns } from './unmatched';

/** A project, with what the commands need to know of how it was found. */
export interface LoadedProject extends Project {
  config: Config;
  /** Symbolic links that must follow their target if it is renamed: the link's path to the target's. */
  links: Map<string, string>;
  /** With `staged`, the files to judge. */
  focus?: string[];
  /** Where the baseline is, or would be. Absolute. */
  baselineFile: string;
  configFile?: string;
  warnings: string[];
  /** What was taken from the build. */
  notes: string[];
}

const largestSource = 64 << 20;

/** Finds the project that the paths belong to, and reads its configuration. No source is read yet. */
export async function loadProject(
  options: LoadOptions = {},
  index?: Snapshot,
  readBuild?: BuildReader,
): Promise<LoadedProject> {
  const location = index?.location ?? locateProject(options);
  const { root, cwd, targets } = location;
  assertNotInterrupted(root);
  const readText = async (file: string): Promise<string | undefined> =>
    index ? index.readText(file) : readTextIfPresent(file);
  const { configFile } = location;
  const config = configFile ? await readConfig(configFile, await readText(configFile)) : emptyConfig(root);
  const matching = (key: 'exclude' | 'omit' | 'f2pySources'): Matcher => {
    const matchers = [matcher(config[key], root, config.folder), matcher(options[key], root, cwd)];
    return (file) => matchers.some((matches) => matches(file));
  };
  const [excluded, omitted] = [matching('exclude'), matching('omit')];
  const settings = settingsOf(root, config, options, cwd);
  const record = options.record ?? parseRecord(await readText(path.join(root, recordName)));
  const flags = new FileFlags(root, config, options, cwd);

  const warnings: string[] = [];
  const listed = index?.files ?? (await (await import('./discover')).discover(location, omitted, warnings));
  const isSource = (file: ListedFile): boolean => !file.ignored && !omitted(file.path);
  const realFiles = new Set(listed.filter((file) => !file.linkTo && isSource(file)).map((file) => file.path));
  const named = new Set(targets.map((target) => target.path));
  const folders = targets.filter((target) => target.isFolder).map((target) => target.path);
  const interfaces = new Set(settings.interfaceFiles);
  const links = new Map<string, string>();

  const plain = listed.sort(byPath).map((file): Omit<ProjectFile, 'flags'> => {
    let language = isSource(file) ? languageOf(file.path) : 'other';
    // Stating its form is how a file with a suffix of its own is declared to be Fortran.
    if (language === 'other' && named.has(file.path) && options.form) language = 'fortran';
    const chosen = !!index || named.has(file.path) || folders.some((folder) => isUnder(folder, file.path));
    const open = chosen && isSource(file) && !excluded(file.path) && !interfaces.has(file.path);
    if (file.linkTo && realFiles.has(file.linkTo) && languageOf(file.linkTo) === languageOf(file.path)) {
      if (!file.foreign) links.set(file.path, file.linkTo);
      language = 'other';
    } else if (open && language === 'fortran' && (file.linkTo || file.foreign)) {
      warnings.push(`${file.path} is a link to code outside the project: it is analysed, but not edited`);
    }
    if (language === 'fortran' && !index) assertModestSize(root, file.path);
    const editable = open && !file.linkTo && !file.foreign;
    const leftOut: ProjectFile['leftOut'] = omitted(file.path) ? 'omitted' : file.ignored ? 'ignored' : undefined;
    return { path: file.path, language, editable, leftOut, contentId: file.contentId };
  });
  const overlay = new Map([...generatedHeaders(record, root), ...(index?.overlay ?? [])]);
  const tree = buildTreeOf(root, plain, overlay);
  const build = new BuildSources({ tree, config, options, cwd, record, readBuild });
  const files = plain.map((file) => ({
    ...file,
    ...flags.of(file.path, file.language === 'fortran' ? build.of(file.path) : undefined),
  }));
  const { notes, warnings: doubts } = reportFlags(flags, files);
  warnings.push(...build.warnings, ...doubts, ...unmatchedPatterns(tree.paths, root, config, options, cwd));
  const forF2py = matching('f2pySources');
  settings.f2pySources = files.flatMap((file) => (file.language === 'fortran' && forF2py(file.path) ? file.path : []));
  if (!index && !files.some((file) => file.editable && file.language === 'fortran')) {
    warnings.push('no Fortran file to edit under the paths given; for another suffix, name the file and give --form');
  }

  const baselineFile = options.baseline
    ? path.resolve(cwd, options.baseline)
    : path.resolve(config.baseline ? config.folder : root, config.baseline ?? baselineName);
  return {
    root,
    files,
    overlay,
    settings,
    record,
    config,
    links,
    focus: index?.focus,
    baselineFile,
    configFile,
    warnings,
    notes,
    linkSets: build.links,
  };
}

function buildTreeOf(
  root: string,
  files: Pick<ProjectFile, 'path' | 'language'>[],
  overlay: Project['overlay'],
): BuildTree {
  const read = (file: string): string | undefined => {
    const staged = overlay.get(file);
    if (staged) return Buffer.from(staged).toString();
    try {
      return readTextIfPresent(path.join(root, file));
    } catch {
      // What cannot be read cannot be building anything.
      return undefined;
    }
  };
  const sources = files.filter(({ language }) => language === 'fortran').map((file) => file.path);
  return { root, paths: files.map((file) => file.path), sources, read };
}

function assertModestSize(root: string, file: string): void {
  if (statSync(`${root}/${file}`).size <= largestSource) return;
  throw new UserError(`${file} is over the limit of 64 MiB for a source file`, 'split it, or leave it out with --omit');
}

function settingsOf(root: string, config: Config, options: LoadOptions, cwd: string): Settings {
  const jobs = options.jobs ?? config.jobs ?? Math.min(availableParallelism(), 8);
  if (!Number.isInteger(jobs) || jobs < 1) throw new UserError('jobs must be a whole number from 1 up');
  const interfaceFiles = [
    ...(config.interfaceFiles ?? []).map((file) => path.resolve(config.folder, file)),
    ...(options.interfaceFiles ?? []).map((file) => path.resolve(cwd, file)),
  ];
  const missing = interfaceFiles.find((file) => !existsSync(file));
  if (missing) throw new UserError(`${missing}: no such interface file`);
  // Asking for a codemod on the command line beats skipping it in the configuration.
  const skipped = (config.skip ?? []).filter((id) => !options.only?.includes(id));
  return {
    only: options.only?.length ? options.only : (config.only ?? []),
    skip: [...skipped, ...(options.skip ?? [])],
    jobs,
    cache: options.cache ?? config.cache ?? true,
    externalWrappers: options.externalWrappers ?? config.externalWrappers ?? false,
    keepSymbols: [...(config.keepSymbols ?? []), ...(options.keepSymbols ?? [])].map((name) => name.toLowerCase()),
    interfaceFiles: interfaceFiles.map((file) => relativePath(root, file)),
    style: styleFrom(config.style),
    repairs: config.repairs.map((repair) => ({
      ...repair,
      file: repair.file && relativePath(root, path.resolve(config.folder, repair.file)),
    })),
  };
}
