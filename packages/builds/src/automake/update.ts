import { posix } from 'node:path';
import { addTo } from '@fortlift/semantics';
import { keyOf, type BuildFile, type BuildFiles } from '../build-file';
import { stemOf } from '../file-index';
import { updateFormFlags } from '../form-flags';
import { joinAfter, noteSources, Placer, sourcesByOrigin, type Listing } from '../listings';
import { writeBlock } from '../make/dependencies';
import { limitHandledFiles, removedBy } from '../make/handled';
import { wrapped } from '../make/text';
import type { Moves } from '../moves';
import { guardSources } from '../removals';
import { namesIn, removeWord, renameName } from '../rename';
import { shareCompiler, shareFlags } from './compiler';
import { Automakefile, foldersInOrder, type Product } from './model';

const cleanLists = /^(MOSTLY|DIST|MAINTAINER)?CLEANFILES$/;

/** One configure.ac and the Makefile.am files below it. */
class Package {
  private makefiles: Automakefile[];

  constructor(
    private readonly configure: BuildFile,
    roots: BuildFile[],
    private readonly files: BuildFiles,
    private readonly moves: Moves,
  ) {
    this.makefiles = roots.map((root) => new Automakefile(root, files, moves.filesBefore, moves.before));
  }

  private get products(): Product[] {
    return this.makefiles.flatMap((makefile) => makefile.products);
  }

  update(): void {
    const { configure, moves } = this;
    const members = this.products.flatMap((product) => product.members);
    noteSources(members);
    for (const { source } of members) configure.sources.add(source);
    const shipped = this.makefiles.flatMap((makefile) => this.shippedWith(makefile) ?? []);
    const isFreed = (path: string): boolean =>
      moves.moved.has(path) || moves.besides(path).some((each) => /\d\d$/.test(each));
    const why = shipped.length > 0 ? `comes with ${shipped[0].path}, which only Automake can write anew` : undefined;
    const hasFreeForm = [...configure.sources].some(isFreed);
    const hadFixedForm = [...configure.sources].some((path) => moves.moved.has(path));
    const obstacle =
      why ?? (hasFreeForm && !shareCompiler(configure, hadFixedForm) ? 'sets up no compiler for free form' : undefined);
    if (obstacle) configure.keepsForm([...configure.sources], obstacle);
    for (const makefile of this.makefiles) this.rename(makefile);
    this.reread();
    for (const file of new Set([configure, ...this.makefiles.flatMap(({ make }) => [...make.parsed.keys()])]))
      updateFormFlags(file, [...configure.sources], moves);
    this.reread();
    for (const makefile of this.makefiles) if ([...makefile.root.sources].some(isFreed)) shareFlags(makefile);
    this.reread();
    this.placeNewFiles();
    this.reread();
    const found = new Set(this.products.flatMap((product) => product.members.map(({ source }) => source)));
    const lost = [...configure.sources].filter((path) => moves.fateOf(path) && !found.has(moves.fateOf(path)!));
    configure.limit({ cannot: 'rename', files: lost }, 'would not find it under another name');
    this.order();
    this.files.commit();
  }

  /** A Makefile.in that is part of the project, so that its users need no Automake, unless the build runs that. */
  private shippedWith({ root }: Automakefile): BuildFile | undefined {
    const path = root.path.replace(/am$/, 'in');
    const isRenewed = this.files.commands.some((command) => /autoreconf|automake|autogen|bootstrap/.test(command));
    return isRenewed || this.files.isLeftOut(path) ? undefined : this.files.open(path);
  }

  private reread(): void {
    const { files, moves } = this;
    files.commit();
    this.makefiles = this.makefiles.map(({ root }) => new Automakefile(root, files, moves.filesAfter, moves.after));
    const { products } = this;
    const byPath = new Map(
      products.map((product) => [posix.join(product.makefile.root.folder, product.name), product]),
    );
    for (const product of products) {
      const reached = new Set([product]);
      for (const each of reached) for (const path of each.linked) reached.add(byPath.get(path) ?? product);
      product.links = [...reached].slice(1);
    }
  }

  private rename({ make, root, products, assignments }: Automakefile): void {
    const { moves } = this;
    const members = products.flatMap((product) => (product.isInferred ? [] : product.members));
    const context = { moves, scope: [...root.sources], sourcesAt: sourcesByOrigin(members), remove: removeWord };
    const cleaned = assignments.filter(({ name }) => cleanLists.test(name));
    for (const statement of make.statements) {
      if (
        cleaned.some((each) => each === statement) ||
        /\brm\b/.test(statement.file.text.slice(statement.start, statement.end))
      )
        continue;
      for (const name of namesIn(statement.file, make.codeOf(statement.file), statement.start, statement.end))
        renameName(name, context);
    }
    const listed = cleaned.flatMap(({ value }) => make.expander.expand(value));
    guardSources(
      root,
      [...removedBy(make), ...listed.map((value) => ({ ...value, text: posix.join(root.folder, value.text) }))],
      moves,
    );
    limitHandledFiles(make, moves);
  }

  private placeNewFiles(): void {
    const apart = new Map<Product, string[]>();
    const inferred = this.products.filter((product) => product.isInferred).flatMap((product) => product.members);
    const placer = new Placer(this.products, this.moves, {
      insertAfter: (word, names) => word.file.insert(word.end, joinAfter(word, names, ' \\\n')),
      pinned: new Set(inferred.map(({ origin }) => keyOf(origin))),
      besideVariables: true,
      // Automake cannot compile one source for a libtool library and a program alike, nor safely one of another folder.
      accepts: (listing, path) => listing.members.some(({ source }) => posix.dirname(source) === posix.dirname(path)),
      addApart: (listing: Listing, path) => {
        const product = listing as Product;
        if (product.isInferred) addTo(apart, product, posix.relative(product.makefile.root.folder, path));
        return product.isInferred;
      },
    });
    placer.placeAll();
    placer.limitToBuilt();
    for (const [{ makefile, prefix, members }, names] of apart)
      makefile.root.append([wrapped(`${prefix}_SOURCES =`, [...names, members[0].text])]);
  }

  private order(): void {
    const { moves, makefiles, products } = this;
    const top = makefiles.find(({ root }) => root.folder === this.configure.folder) ?? makefiles[0];
    const folders = foldersInOrder(top, makefiles);
    const holders = new Map<string, Product[]>();
    for (const product of products) for (const { source } of product.members) addTo(holders, source, product);
    for (const makefile of makefiles) {
      const { root } = makefile;
      const inSubfolders = /subdir-objects/.test(this.configure.code + root.code + top.root.code);
      const objectOf = (product: Product, path: string): string =>
        makefile.objectOf(
          product,
          product.members.find(({ source }) => source === path)!,
          inSubfolders,
        );
      const isEarlier = ({ makefile: { root: other } }: Product): boolean =>
        folders.slice(0, Math.max(0, folders.indexOf(root.folder))).includes(other.folder);
      const needs = new Map<string, string[]>();
      const writers = new Map<string, Set<string>>();
      const searched = new Set<string>();
      for (const product of makefile.products) {
        for (const { source } of product.members) {
          for (const name of moves.after.get(source)!.defines)
            writers.set(name, (writers.get(name) ?? new Set<string>()).add(objectOf(product, source)));
          for (const provider of moves.after.providers(source)) {
            const all = holders.get(provider) ?? [];
            const near = [product, ...product.links, ...all].filter((each) => all.includes(each));
            const here = near.find((each) => each.makefile === makefile);
            const earlier = near.find(isEarlier);
            const isNew = moves.newProviders(source).includes(provider);
            if (here) addTo(needs, objectOf(product, source), objectOf(here, provider));
            else if (earlier && !this.shippedWith(makefile)) searched.add(earlier.makefile.root.folder);
            else if (isNew && moves.added.has(provider)) root.cannotAdd(product.members.map((each) => each.source));
            else if (isNew) root.cannotUse(source, provider, moves);
          }
        }
      }
      const isAffected = makefile.products.some(({ members }) =>
        members.some(({ source }) => moves.changed.has(moves.originOf(source))),
      );
      if (!isAffected) continue;
      const shared = [...writers].find(([, objects]) => objects.size > 1)?.[0];
      const lines = [
        ...[...needs].map(([object, others]) => wrapped(`${object}:`, [...new Set(others)])).sort(),
        ...(shared ? [`# Several objects write ${shared}.mod.`, '.NOTPARALLEL:'] : []),
      ];
      const shipped = this.shippedWith(makefile);
      // Automake copies such lines as they are, so a Makefile.in that is shipped gets them from us.
      if (shipped) for (const file of [root, shipped]) writeBlock(file, lines);
      else {
        this.search(makefile, [...searched].sort());
        this.cleanModules(makefile, writers.size > 0);
        this.files.commit();
        writeBlock(root, lines);
      }
    }
  }

  private search(makefile: Automakefile, folders: string[]): void {
    const { root, products } = makefile;
    const flags = folders
      .map((folder) => `-I$(top_builddir)/${posix.relative(this.configure.folder, folder)}`.replace(/\/$/, ''))
      .filter((flag) => !root.text.split(/\s+/).includes(flag));
    const sources = products.flatMap(({ members }) => members.map(({ source }) => source));
    const kinds = new Set(sources.map((source) => (/\d\d$/.test(source) ? 'FCFLAGS' : 'FFLAGS')));
    const variables = [...kinds].flatMap((kind) => [
      `AM_${kind}`,
      ...products.map(({ prefix }) => `${prefix}_${kind}`).filter((name) => makefile.has(name)),
    ]);
    const lines = variables.map((name) => wrapped(`${name} ${makefile.has(name) ? '+=' : '='}`, flags));
    if (flags.length > 0) root.append([lines.join('\n')]);
  }

  private cleanModules(makefile: Automakefile, hasModules: boolean): void {
    const { root } = makefile;
    const modules = new Set(this.moves.after.sources.flatMap((source) => source.defines));
    const hasOthers = this.moves.filesAfter.glob(root.folder, '*.mod').some((path) => !modules.has(stemOf(path)));
    if (!hasModules || hasOthers || /CLEANFILES.*\*\.(mod|\$)/.test(root.code)) return;
    root.append([`MOSTLYCLEANFILES ${makefile.has('MOSTLYCLEANFILES') ? '+=' : '='} *.mod`]);
  }
}

/** Updates each Makefile.am, and the configure.ac above it. */
export function updateAutomake(files: BuildFiles, moves: Moves): void {
  const configures = files.named(/^configure\.(ac|in)$/).sort((a, b) => b.path.length - a.path.length);
  const packages = new Map<BuildFile, BuildFile[]>();
  for (const root of files.named(/^(GNUm|[Mm])akefile\.am$/)) {
    const configure = configures.find(({ folder }) => !posix.relative(folder, root.path).startsWith('../'));
    // Without its configure.ac, nothing can be compiled in free form.
    addTo(packages, configure ?? root, root);
  }
  for (const [configure, roots] of packages) new Package(configure, roots, files, moves).update();
}
