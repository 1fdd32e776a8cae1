import { blankLine, type NewItem } from '@fortlift/engine';
import { spellType } from '@fortlift/semantics';
import { always, type BuildFlags, type Condition } from '@fortlift/syntax';
import { declarationsOf, type Entry } from '../shared/entries';
import { elementText, sectionText, startText } from '../shared/storage/overlay';
import { boundsText, typeKey } from '../shared/storage/placement';
import type { DataObject } from './data';
import type { Guarded } from './guards';
import type { MemberView } from './layout';
import type { ModuleScope } from './module-scope';
import type { User } from './users';
import { stretchedShape, type Atoms, type Placed } from './variables';

/** Writes the declarations and DATA of one block. */
export class ModuleBody {
  private readonly lines: Guarded[] = [];
  private entries: Entry[] = [];
  private guard = always;
  private record: string | undefined;

  constructor(
    private readonly scope: ModuleScope,
    private readonly atoms: Atoms,
    private readonly flags: BuildFlags,
    private readonly noteMoved: (user: User, comment: string) => void,
    /** The conditions under which a member exists, if they are the same for all of its users. */
    private readonly guardOf: (view: MemberView | undefined) => Condition,
    /** The author's comment lines above each variable. */
    private readonly remarks: ReadonlyMap<Placed, string[]>,
  ) {}

  declare(cluster: readonly Placed[]): void {
    const [base, ...others] = cluster;
    const declared = others.filter(({ form }) => form !== 'part');
    const isApart = base.form !== 'plain' || base.isInvented;
    if (isApart) this.add(blankLine, { lines: [this.heading(cluster)] });
    for (const variable of [base, ...declared]) {
      this.declareOne(variable, cluster);
      if (variable === base && isApart) this.flush();
    }
    const sets = declared.flatMap(({ form, name, within }) =>
      form === 'tied' && within
        ? [`(${name}, ${startText(within.overlay, { base: base.name, spell: this.atoms.spell }, true)})`]
        : [],
    );
    for (const list of inLines(sets)) this.add(`equivalence ${list}`);
    if (isApart) this.add(blankLine);
  }

  /** Declares a block that C knows: its only member, or else a structure called `record`. */
  bind(variables: readonly Placed[], symbol: string, record: string | undefined): void {
    const binding = `bind(c, name='${symbol}')`;
    if (!record) return this.declareOne(variables[0], variables, [binding]);
    const type = this.scope.claim(`${record}_type`);
    this.add(`type, bind(c) :: ${type}`);
    for (const variable of variables) {
      this.declareOne(variable, variables);
      // One statement each, as joining those of one type would change their order.
      this.flush();
    }
    this.add(`end type ${type}`, `type(${type}), ${binding} :: ${record}`);
    this.scope.exported.push(record);
    this.record = record;
  }

  makeThreadPrivate(variables: readonly Placed[]): void {
    for (const guard of new Set(variables.map(({ views }) => this.guardOf(views.at(0))))) {
      const names = variables.filter(({ views }) => this.guardOf(views.at(0)) === guard).map(({ name }) => name);
      this.under(guard);
      for (const list of inLines(names)) this.add({ text: `threadprivate(${list})`, sentinel: '$omp' });
    }
  }

  initialise(user: User, variableOf: (member: string) => Placed | undefined): void {
    for (const { objects, values, guard, comment, remark } of user.block.data) {
      const list = objects.map((object) => this.objectText(object, user, variableOf)).join(', ');
      const text = this.scope.text(user, values);
      this.under(guard);
      if (remark?.lines.length) this.add({ lines: remark.lines });
      this.add({ text: `data ${list} /${text}/`, comment });
    }
  }

  /** What has been written since the last call. */
  take(): Guarded[] {
    this.flush();
    return this.lines.splice(0);
  }

  private flush(): void {
    const { entries, guard } = this;
    this.entries = [];
    for (const item of declarationsOf(entries)) this.lines.push({ guard, item });
  }

  private add(...items: NewItem[]): void {
    this.flush();
    for (const item of items) this.lines.push({ guard: this.guard, item });
  }

  private under(guard: Condition): void {
    if (guard !== this.guard) this.flush();
    this.guard = guard;
  }

  private heading([base, ...others]: readonly Placed[]): string {
    const name = base.name.toLowerCase();
    if (base.form === 'plain') return `! ${name} spans several members of the old block, which have to stay in order.`;
    if (base.form === 'anchor') return `! These share the storage of ${name}.`;
    const parts = [
      ...new Set(
        others.flatMap(({ form, views }) =>
          form === 'part' && views.some(({ usages }) => usages.length > 0) ? [views[0].member.name] : [],
        ),
      ),
    ];
    const listed = parts.length > 6 ? `${parts.slice(0, 5).join(', ')} and others` : parts.join(', ');
    return parts.length > 0
      ? `! Procedures also know parts of ${name} as ${listed}.`
      : `! Parts of ${name} have names of their own.`;
  }

  private declareOne(variable: Placed, cluster: readonly Placed[], more: readonly string[] = []): void {
    const { scope, atoms } = this;
    const { name, form, views, placement, within, isInvented, isKept } = variable;
    const first = views.at(0);
    this.under(this.guardOf(first));
    const attributes = new Set(views.flatMap(({ member }) => member.attributes));
    if (form === 'base') attributes.add('target');
    if (form === 'pointer') attributes.add('pointer').delete('target');
    if (isKept) {
      const own = views.filter(({ user }) => user === first?.user).flatMap(({ member }) => member.comments);
      for (const { user, member } of views.slice(1))
        for (const text of member.comments) if (own.includes(text)) this.noteMoved(user, text);
      for (const attribute of attributes)
        if (!first?.member.attributes.includes(attribute)) this.add(`${attribute} :: ${name}`);
      return;
    }
    const shape = isInvented ? placement.shape : stretchedShape(variable);
    const model = isInvented
      ? cluster.flatMap((one) => one.views).find((view) => typeKey(view.placement) === typeKey(placement))
      : first;
    const isOwnType =
      model &&
      (!shape ||
        (placement.type.base !== 'character' &&
          !model.member.size.some((part) => typeof part === 'string' && part.startsWith('*'))));
    const type = isOwnType ? scope.text(model.user, model.member.type) : spellType(placement.type, this.flags);
    const size = first && !shape ? scope.text(first.user, first.member.size) : boundsText(shape ?? [], atoms.spell);
    const target =
      form === 'pointer' && within
        ? ` => ${startText(within.overlay, { base: within.base.name, spell: atoms.spell })}`
        : '';
    const comments = [...new Set(views.flatMap(({ member }) => member.comments))];
    for (const { user, member } of views) for (const text of member.comments) this.noteMoved(user, text);
    const above = [...(this.remarks.get(variable) ?? []), ...comments.slice(1)];
    if (above.length > 0) this.add({ lines: above });
    if (form !== 'component' && !views.some(({ user }) => user.ref.unit.name === scope.name)) scope.exported.push(name);
    this.entries.push({
      name,
      head: [type, ...attributes, ...more].join(', '),
      text: name + size + target,
      needs: [],
      comment: comments.at(0),
    });
  }

  private objectText(object: DataObject, user: User, variableOf: (member: string) => Placed | undefined): string {
    const { scope } = this;
    if ('items' in object)
      return `(${object.items.map((item) => this.objectText(item, user, variableOf)).join(', ')}, ${scope.text(user, object.control)})`;
    const { name, form, within, placement } = variableOf(object.member) as Placed;
    const subscripts = object.subscripts.map(({ code, ...rest }) => ({ ...rest, text: scope.text(user, code) }));
    const substring = scope.text(user, object.substring);
    if (!within || form === 'tied')
      return (
        (this.record ? `${this.record}%${name}` : name) +
        (subscripts.length > 0 ? `(${subscripts.map(({ text }) => text).join(',')})` : '') +
        substring
      );
    const naming = { base: within.base.name, spell: this.atoms.spell };
    if (subscripts.length > 0) return elementText(within.overlay, subscripts, naming) + substring;
    return (placement.shape.length > 0 ? sectionText : startText)(within.overlay, naming) + substring;
  }
}

const LIST_WIDTH = 80;

/** Joins items with commas, into as many lists as keep each to a line. */
export function inLines(items: readonly string[]): string[] {
  const lists: string[] = [];
  for (const item of items) {
    const last = lists.at(-1);
    if (last !== undefined && last.length + item.length < LIST_WIDTH) lists[lists.length - 1] = `${last}, ${item}`;
    else lists.push(item);
  }
  return lists;
}
