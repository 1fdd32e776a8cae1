import { blankLine, type NewItem } from '@fortlift/engine';
import { addTo } from '@fortlift/semantics';
import { always, type Condition } from '@fortlift/syntax';
import { useStatement } from '../shared/uses';
import { bind } from './bindings';
import type { Decisions, Import, Origin } from './decision';
import { isOpenMpOnly, withGuards, type Guarded } from './guards';
import type { MemberView } from './layout';
import { blockTitle } from './messages';
import { inLines, ModuleBody } from './module-body';
import { ModuleScope } from './module-scope';
import { moveRemarks } from './moved-remarks';
import { initialisersOf } from './obstacles';
import { sourceFor, type Plan, type Project } from './plan';
import type { Remark } from './remarks';
import { reportTies } from './ties';
import { pathOf, type User } from './users';
import { Atoms, nameVariables, type Placed } from './variables';

export const importText = ({ local, name }: Pick<Import, 'local' | 'name'>): string =>
  local.toLowerCase() === name.toLowerCase() ? local : `${local} => ${name}`;

interface Moved extends Origin {
  home: Plan['home'];
  /** gfortran mixes up the EQUIVALENCE sets of a module with those of one that it uses, so such a module lends nothing. */
  hasTies: boolean;
}

const BLANK: Guarded = { guard: always, item: blankLine };

/** Without blank lines at the ends, or two in a row. */
function tidied(lines: readonly Guarded[]): Guarded[] {
  const single = lines.filter(
    ({ item }, index) => item !== blankLine || (index > 0 && lines[index - 1].item !== blankLine),
  );
  return single.at(-1)?.item === blankLine ? single.slice(0, -1) : single;
}

/** Turns plans into the text of modules, and into changes to their users. */
export class Writer {
  private readonly scopes = new Map<string, ModuleScope>();
  /** The constants that units have given up, by unit, and the home of each. */
  private readonly moved = new Map<User['facts'], Map<string, Moved>>();
  private readonly wholeModules: Set<string>;

  constructor(
    private readonly project: Project,
    private readonly decisions: Decisions,
  ) {
    this.wholeModules = new Set([...project.context.facts.values()].flatMap(({ wholeModules }) => wholeModules));
  }

  /** `inherited` are the comments of BLOCK DATA units that go. */
  write(plan: Plan, inherited: readonly Remark[]): void {
    const { group, layout, clusters, variableOf, home, module, isInPlace } = plan;
    const { decisions, project } = this;
    const resident = home.kind === 'resident' ? home.user : undefined;
    const scope = this.scopeFor(plan);
    const atoms = new Atoms(layout, scope);
    const variables = clusters.flat();
    const { keptNames = [] } = project.context.settings;
    nameVariables(variables, group.name, scope, (name) => keptNames.includes(`${module} ${name}`));
    const record = variables.at(0)?.form === 'component' ? scope.claim(group.name, 'block') : undefined;
    const { heading: remarks, beside } = moveRemarks(plan, inherited, decisions);
    const [lines, data] = this.bodyOf(plan, scope, atoms, record, beside);
    for (const view of layout.views)
      bind(view, variableOf.get(view), { decisions, walks: project.walks, atoms, module, record });
    for (const { scalar, host } of layout.inlined) {
      const overlay = { part: scalar.placement, base: host.placement };
      decisions.unit(scalar.user.ref).elements.push({ local: scalar.member.name, host: host.member.spelling, overlay });
    }
    const kept = variables.flatMap(({ isKept, views }) => (isKept ? [views[0].member.name] : []));
    for (const user of group.users) {
      decisions.unit(user.ref).blocks.push({
        name: group.name,
        kept: user === resident ? kept : undefined,
        keepsData: isInPlace && user === resident,
        variables: user.block.isInClause ? variables.flatMap(({ name }) => (name ? [{ module, name }] : [])) : [],
      });
      if (user !== resident) this.giveUpConstants(user, scope, plan);
    }
    for (const [user, comment] of scope.moved.splice(0)) decisions.file(pathOf(user)).movedComments.push(comment);
    const declarations = tidied([...scope.definitions, BLANK, ...lines, BLANK, ...scope.counters, ...data]);
    if (resident) this.extend(resident, plan, scope, remarks, declarations);
    else this.create(plan, scope, remarks, declarations);
    [scope.imports, scope.definitions, scope.counters, scope.exported] = [[], [], [], []];
    reportTies(plan, project.context);
  }

  private scopeFor(plan: Plan): ModuleScope {
    const { context, dependencies } = this.project;
    const { home, module, group } = plan;
    const key = `${home.path} ${module}`;
    const importable = (user: User, name: string): Origin | undefined => {
      const { origin } = user.facts.constants[name];
      const earlier = this.moved.get(user.facts)?.get(name);
      const isShared =
        earlier &&
        !earlier.hasTies &&
        (earlier.home.path === home.path ? earlier.home.kind === home.kind : earlier.home.kind === 'newFile');
      const shared =
        isShared && !dependencies.needsAny(earlier.home.path, [home.path, ...group.paths])
          ? earlier.home.path
          : undefined;
      const isOrdered =
        earlier?.home.path !== home.path ||
        (home.kind === 'inFile' && !('before' in earlier.home && earlier.home.before !== home.before));
      const path = origin ? sourceFor(origin, user, group, home, this.project) : isOrdered ? shared : undefined;
      if (path) dependencies.add(home.path, path);
      return path === undefined ? undefined : (origin ?? (earlier && { module: earlier.module, name: earlier.name }));
    };
    const isOpen = home.kind === 'resident' && this.wholeModules.has(module);
    const scope = this.scopes.get(key) ?? new ModuleScope(module, home.kind === 'resident' ? home.user : undefined);
    scope.sources = { importable, unique: isOpen ? (name) => context.freshName(name) : undefined };
    this.scopes.set(key, scope);
    return scope;
  }

  private bodyOf(
    plan: Plan,
    scope: ModuleScope,
    atoms: Atoms,
    record: string | undefined,
    remarks: ReadonlyMap<Placed, string[]>,
  ): [declarations: Guarded[], data: Guarded[]] {
    const { group, layout, clusters, variableOf, home, isInPlace } = plan;
    const { decisions } = this;
    const comment = (user: User, text: string): void => void decisions.file(pathOf(user)).movedComments.push(text);
    const isAgreed =
      layout.isSymbolic || layout.views.every(({ member }) => member.guard === layout.views[0].member.guard);
    const guardOf = (view: MemberView | undefined): Condition =>
      isAgreed ? (view ?? layout.views[0]).member.guard : always;
    const body = new ModuleBody(
      scope,
      atoms,
      this.project.context.flagsOf(pathOf(layout.principal)),
      comment,
      guardOf,
      remarks,
    );
    if (plan.symbol) body.bind(clusters.flat(), plan.symbol, record);
    else for (const cluster of clusters) body.declare(cluster);
    if (layout.isThreadPrivate) body.makeThreadPrivate(clusters.flat().filter(({ name }) => name));
    const declarations = body.take();
    const staying = isInPlace && home.kind === 'resident' ? home.user : undefined;
    const isHeld = (staying?.block.data.length ?? 0) > 0;
    for (const user of isHeld ? [] : initialisersOf(group)) {
      const views = new Map(layout.views.flatMap((view) => (view.user === user ? [[view.member.name, view]] : [])));
      body.initialise(user, (member) => variableOf.get(views.get(member) as MemberView));
    }
    for (const user of group.users.filter((one) => one !== staying)) {
      for (const { remark, comments } of user.block.data) {
        if (remark) decisions.unit(user.ref).movedRemarks.push(remark.key);
        for (const text of comments) comment(user, text);
      }
    }
    return [declarations, body.take()];
  }

  private giveUpConstants(user: User, scope: ModuleScope, { home, layout }: Plan): void {
    const hasTies = layout.clusters.some(({ obstacle }) => obstacle !== undefined);
    const moved = this.moved.get(user.facts) ?? new Map<string, Moved>();
    this.moved.set(user.facts, moved);
    for (const name of user.block.needs) {
      const { include = user.block.at.file, spelling, comments } = user.facts.constants[name];
      // Every includer has to give up the same constants, so they go with the blocks in their own include only.
      const isMovable = user.facts.constants[name].isMovable && include === user.block.at.file;
      const origin = isMovable && !moved.has(name) ? scope.originOf(user, name) : undefined;
      if (!origin) continue;
      moved.set(name, { ...origin, home, hasTies });
      this.decisions.unit(user.ref).constants.push({ ...origin, local: spelling, guard: always });
      this.decisions.file(pathOf(user)).movedComments.push(...comments.filter((text) => scope.hasComment(name, text)));
    }
  }

  private extend(resident: User, plan: Plan, scope: ModuleScope, remarks: string[], declarations: Guarded[]): void {
    const change = this.decisions.unit(resident.ref);
    change.imports.push(...scope.imports);
    const access = resident.facts.module?.isPrivateByDefault
      ? inLines(scope.exported).map((list) => `public :: ${list}`)
      : [];
    const items = [...(remarks.length > 0 ? [{ lines: remarks }] : []), ...withGuards(declarations), ...access];
    if (items.length > 0) change.added.push(blankLine, ...withGuards(this.preambleOf(plan)), ...items);
  }

  private create(plan: Plan, scope: ModuleScope, remarks: string[], declarations: Guarded[]): void {
    const { home, module, group } = plan;
    // What only an OpenMP build declares may take its kind from a module that only such a build has.
    const sentinel = plan.layout.views.every(({ member }) => isOpenMpOnly(member.guard)) ? '$' : '';
    const imports = new Map<string, string[]>();
    for (const one of scope.imports) addTo(imports, one.module, importText(one));
    const items: NewItem[] = [
      ...withGuards(this.preambleOf(plan)),
      ...(remarks.length > 0 ? [{ lines: remarks }] : []),
      `module ${module}`,
      ...[...imports].map(([from, names]) => useStatement({ module: from, names })).map((text) => ({ text, sentinel })),
      'implicit none',
      ...withGuards(declarations),
      `end module ${module}`,
    ];
    this.decisions.file(home.kind === 'newFile' ? home.beside : home.path).modules.push({
      block: blockTitle(group.name),
      items,
      stem: home.kind === 'newFile' ? home.path : undefined,
      before: home.kind === 'inFile' ? home.before : undefined,
    });
  }

  /** The directives that the module's text needs, less those that its place in a file has already seen. */
  private preambleOf({ group, layout, home }: Plan): Guarded[] {
    const authors = new Set([
      layout.principal,
      ...layout.clusters
        .flatMap(({ base, others }) => [base, ...others])
        .flatMap(({ views }) => views.at(0)?.user ?? []),
      ...initialisersOf(group),
    ]);
    const lines = [...authors].flatMap((user) =>
      home.kind === 'resident' && user === home.user
        ? []
        : user.block.preamble.lines.filter(({ isInUnit }) => isInUnit || pathOf(user) !== home.path),
    );
    return [
      ...new Map(lines.map(({ guard, text }) => [`${guard} ${text}`, { guard, item: { directive: text } }])).values(),
    ];
  }
}
