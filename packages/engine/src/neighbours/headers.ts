import path from 'node:path';
import { addTo, folderOf, libraryNames } from '@fortlift/semantics';
import type { ForeignHeader } from '@fortlift/syntax';
import type { ProjectFiles } from '../read/files';
import type { BuildScript } from './build-script';
import { generatedBy, installedBy, renamedBy } from './built-headers';
import { doubtsAmong } from './header-shape';
import { namesInFortran } from './unread-fortran';

/** An include line that found its file. */
export interface Inclusion {
  header: string;
  /** The file that has the line. */
  from: string;
  source: string;
  /** Whether the file is one of several with that name, and no compiler that we know of would be led to it. */
  isGuess: boolean;
}

export interface HeaderEvidence {
  inclusions: readonly Inclusion[];
  scripts: readonly BuildScript[];
  /** The headers that something we do not convert reads too, each with what that is. */
  shared: ReadonlyMap<string, string>;
  /** The folders that hold a main program. */
  programFolders: ReadonlySet<string>;
}

type Claim = Pick<ForeignHeader, 'owner' | 'reason'>;

const TEMPLATE_SUFFIXES = ['.in', '.cmake', '.cmakein', '.template', '.tmpl'];
const HEADER_SUFFIX = /\.(?:f?h|f?inc?|ins|fi|cmn|com|blk)$/i;
const isBeside = ({ header, from, source }: Inclusion): boolean =>
  [from, source].some((file) => folderOf(file) === folderOf(header));
const scriptNaming = (table: [BuildScript, string[]][], header: string): string | undefined =>
  table.find(([script, words]) => words.some((word) => script.names(word, header)))?.[0].path;

/** Answers "whose header is this?" for each header that the sources include. */
export class HeaderOwners {
  private readonly byHeader = new Map<string, Inclusion[]>();
  /** The files that look like headers, and that no source includes. */
  private readonly unused: string[];
  private readonly generators: [BuildScript, string[]][];
  private readonly copiers: [BuildScript, string[]][];
  private readonly installers: [BuildScript, string[]][];

  constructor(
    private readonly files: ProjectFiles,
    private readonly evidence: HeaderEvidence,
  ) {
    for (const inclusion of evidence.inclusions) addTo(this.byHeader, inclusion.header, inclusion);
    this.unused = files.project.files.flatMap(({ path, leftOut }) =>
      !leftOut && HEADER_SUFFIX.test(path) && !this.byHeader.has(path) ? path : [],
    );
    const scripts = this.byHeader.size + this.unused.length > 0 ? evidence.scripts : [];
    this.generators = scripts.map((script) => [script, generatedBy(script)]);
    this.copiers = scripts.map((script) => [script, renamedBy(script)]);
    this.installers = scripts.map((script) => [script, installedBy(script, (file) => !!files.get(file))]);
  }

  /** The headers that are not ours, by path. What such a header includes is not ours either. */
  foreign(): Map<string, ForeignHeader> {
    const claims = new Map<string, Claim>();
    for (const header of this.byHeader.keys()) {
      const claim = this.claimOn(header);
      if (claim) claims.set(header, claim);
    }
    const inner = new Map<string, string[]>();
    for (const { header, from } of this.evidence.inclusions) addTo(inner, from, header);
    for (const [outer, { owner }] of claims)
      for (const header of inner.get(outer) ?? [])
        if (!claims.has(header))
          claims.set(header, { owner: owner === 'library' ? owner : 'others', reason: `${outer} includes it` });
    const included = [...claims].map(([one, claim]): [string, ForeignHeader] => [one, this.describe(one, claim)]);
    return new Map([...included, ...this.installedForOthers()].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  /** A library may install a header that none of its own sources includes. Its users reach the blocks through that. */
  private installedForOthers(): [string, ForeignHeader][] {
    return this.unused.flatMap((header): [string, ForeignHeader][] => {
      const installer = scriptNaming(this.installers, header);
      const commons = installer ? namesInFortran(this.files.text(header)).commons : [];
      const reason = `${installer} installs it`;
      return commons.length > 0
        ? [[header, { owner: 'others', reason, versions: [header], commons, names: [], doubts: [] }]]
        : [];
    });
  }

  private claimOn(header: string): Claim | undefined {
    const { files, evidence } = this;
    const file = files.get(header);
    if (libraryNames(header)) return { owner: 'library', reason: 'it belongs to a library' };
    const [rival] = this.rivalsOf(header) as (string | undefined)[];
    if (rival) return { owner: 'build', reason: `the build may take ${rival} in its place` };
    const isRecorded = files.project.record?.configurations.some(({ generated }) =>
      generated.some((made) => made.path === header),
    );
    const maker = isRecorded ? 'the build' : scriptNaming(this.generators, header);
    if (maker) return { owner: 'build', reason: `${maker} generates it` };
    const template = TEMPLATE_SUFFIXES.map((suffix) => header + suffix).find((other) => files.get(other));
    if (template) return { owner: 'build', reason: `it is made from ${template}` };
    if (file?.leftOut === 'ignored') return { owner: 'build', reason: 'git ignores it' };
    if (!file) return { owner: 'others', reason: 'it is outside the project' };
    if (!file.editable) return { owner: 'others', reason: 'it is not among the files that may be edited' };
    const copier = scriptNaming(this.copiers, header);
    if (copier) return { owner: 'others', reason: `${copier} copies it to another name` };
    const installer = scriptNaming(this.installers, header);
    const reason = installer ? `${installer} installs it` : evidence.shared.get(header);
    return reason === undefined ? undefined : { owner: 'others', reason };
  }

  /**
   * The files of the same name between which a build may choose. None where each serves its own sources: those beside it,
   * or those whose -I folders lead to it.
   */
  private rivalsOf(header: string): string[] {
    const copies = this.copiesOf(header);
    if (copies.length < 2 || this.isFoundFirst(header)) return [];
    const inclusions = copies.flatMap((copy) => this.byHeader.get(copy) ?? []);
    const remote = inclusions.filter((inclusion) => !isBeside(inclusion));
    const used = new Set((remote.length > 0 ? remote : inclusions).map((inclusion) => inclusion.header));
    const isChosen = inclusions.some(({ isGuess }) => isGuess) || copies.some((copy) => !used.has(copy));
    const spare = copies.filter((copy) => copy !== header);
    return isChosen ? [...spare.filter((copy) => !used.has(copy)), ...spare.filter((copy) => used.has(copy))] : [];
  }

  /** A compiler looks beside the source first. So only a build that gathers its sources elsewhere can take another. */
  private isFoundFirst(header: string): boolean {
    const inclusions = this.byHeader.get(header) ?? [];
    const configurations = this.files.project.record?.configurations ?? [];
    const gathers = configurations.some(({ generated }) =>
      generated.some(({ how }) => how === 'link' || how === 'copy'),
    );
    return configurations.length > 0 && !gathers && inclusions.every((one) => isBeside(one) && !one.isGuess);
  }

  private copiesOf(header: string): string[] {
    const name = path.posix.basename(header);
    const alike = this.files.withName(name).filter((file) => path.posix.basename(file) === name);
    return [...new Set([header, ...alike.filter((file) => !this.files.get(file)?.leftOut)])];
  }

  private describe(header: string, claim: Claim): ForeignHeader {
    const { source } = (this.byHeader.get(header) ?? [])[0];
    const versions = [header, ...this.rivalsOf(header).filter((rival) => this.files.shapeOf(rival, source).parses)];
    const shapes = versions.map((version) => this.files.shapeOf(version, source));
    const [commons, names] = (['commons', 'names'] as const).map((key) =>
      [...new Set(shapes.flatMap((shape) => shape[key]))].sort(),
    );
    return {
      ...claim,
      versions,
      commons,
      names,
      doubts: doubtsAmong(shapes),
      standIn: this.standInFor(header, versions),
    };
  }

  /** A case's own sources, where they have no main program, are built with the shared ones and see the same version. */
  private standInFor(header: string, versions: readonly string[]): string | undefined {
    const shared = versions.filter((version) => this.byHeader.get(version)?.some((inclusion) => !isBeside(inclusion)));
    const isCase = shared.length === 1 && shared[0] !== header && !this.evidence.programFolders.has(folderOf(header));
    return isCase ? shared[0] : undefined;
  }
}
