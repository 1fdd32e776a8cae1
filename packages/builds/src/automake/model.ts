import { posix } from 'node:path';
import type { BuildFile, BuildFiles } from '../build-file';
import { stemOf, withoutSuffix, type FileIndex } from '../file-index';
import type { Listing, Member } from '../listings';
import { MakeModel } from '../make/model';
import type { SourceGraph } from '../source-graph';

/** A program or library of a Makefile.am. */
export interface Product extends Listing {
  makefile: Automakefile;
  links: Product[];
  /** What its variables begin with. */
  prefix: string;
  /** The files that it is linked with, as paths from the root. */
  linked: string[];
  /** Whether it has no list of sources, so that Automake infers one source from its name. */
  isInferred: boolean;
}

const canonical = (name: string): string => name.replace(/[^\w@]/g, '_');

/** A Makefile.am with its includes, read against one version of the project. */
export class Automakefile {
  readonly make: MakeModel;
  readonly products: Product[];

  constructor(
    readonly root: BuildFile,
    buildFiles: BuildFiles,
    files: FileIndex,
    graph: SourceGraph,
  ) {
    this.make = new MakeModel(root, buildFiles, files, graph);
    const lists = this.assignments.filter(({ name }) => /_(PROGRAMS|(LT)?LIBRARIES)$/.test(name));
    const named = lists.flatMap((list) => this.make.expander.expand(list.value).map((value) => ({ list, value })));
    this.products = [...new Map(named.map((each) => [each.value.text, each])).values()].map(({ list, value }) => {
      const name = value.text.replace(/\$\(EXEEXT\)$/, '');
      const prefix = canonical(name);
      const lists = ['', 'dist_', 'nodist_', 'EXTRA_'].map((kind) => `${kind}${prefix}_SOURCES`);
      const isInferred = !lists.some((each) => this.has(each));
      const inferred = { ...value, text: withoutSuffix(name) + (this.words('AM_DEFAULT_SOURCE_EXT').at(0) ?? '.c') };
      const values = isInferred ? [inferred] : lists.flatMap((each) => this.make.expander.variable(each));
      const added = [`${prefix}_LDADD`, `${prefix}_LIBADD`, 'LDADD'].find((each) => this.has(each)) ?? '';
      const isLibrary = !list.name.endsWith('PROGRAMS');
      const linked =
        isLibrary && added === 'LDADD' ? [] : this.words(added).map((text) => posix.join(root.folder, text));
      const members = this.make.members(values);
      return { name, at: list, members, isLibrary, links: [], makefile: this, prefix, linked, isInferred };
    });
  }

  get assignments(): Extract<MakeModel['statements'][number], { kind: 'assignment' }>[] {
    return this.make.statements.filter((statement) => statement.kind === 'assignment');
  }

  has(variable: string): boolean {
    return this.assignments.some(({ name }) => name === variable);
  }

  words(variable: string): string[] {
    return this.make.expander.variable(variable).map(({ text }) => text);
  }

  /** The object that Automake makes of a source. A product with flags of its own for that language puts its name in front. */
  objectOf({ name, prefix }: Product, { text, source }: Member, inSubfolders: boolean): string {
    const flags = /\d\d$/.test(source) ? 'FCFLAGS' : 'FFLAGS';
    const others = [/\.F\d*$/.test(source) && 'CPPFLAGS', name.endsWith('.la') && 'LIBTOOLFLAGS'];
    const isRenamed = [flags, ...others].some((kind) => kind && this.has(`${prefix}_${kind}`));
    const short = this.words(`${prefix}_SHORTNAME`).at(0) ?? canonical(inSubfolders ? posix.basename(name) : name);
    const folder = inSubfolders ? posix.dirname(text) : '.';
    return posix.join(
      folder,
      `${isRenamed ? `${short}-` : ''}${stemOf(text)}.${name.endsWith('.la') ? 'lo' : '$(OBJEXT)'}`,
    );
  }
}

/** The folders in the order in which `make` builds in them. */
export function foldersInOrder(top: Automakefile, all: Automakefile[]): string[] {
  const listed = top.assignments
    .filter(({ name }) => name === 'SUBDIRS')
    .flatMap(({ value }) => top.make.expander.expand(value));
  const folders = [...new Set([...listed.map(({ text }) => posix.join(top.root.folder, text, '.')), top.root.folder])];
  return folders.flatMap((folder) => {
    const inner = all.find((each) => each !== top && each.root.folder === folder);
    return inner
      ? foldersInOrder(
          inner,
          all.filter((each) => each !== top),
        )
      : folder;
  });
}
