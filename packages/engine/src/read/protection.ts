import { includesOf, positionAt, type SourceModel } from '@fortlift/semantics';
import { linesOf, type Item } from '@fortlift/syntax';
import type { Diagnostic, Place } from '../plan';
import { describeRewrite, type Repair, type Repairs } from '../repairs';

export const PROTECTOR = 'a `fortlift: skip` comment or a [[repair]]';

const MARK = /fortlift:[ \t]*skip\b[ \t]*\[?([a-z, \t-]*)/;

/** The codemods that a comment names; `*` if it names none. */
function idsIn(comment: string): string[] | undefined {
  const listed = comment.includes('fortlift:') ? MARK.exec(comment)?.[1] : undefined;
  // What follows a lone dash is the author's reason.
  const ids = listed
    ?.split(/(?:^|\s)-+(?:\s|$)/)[0]
    .split(/[ \t,]+/)
    .filter(Boolean);
  return ids?.length === 0 ? ['*'] : ids;
}

export function mentionsSkip(items: readonly Item[]): boolean {
  return items.some(
    (item) => item.text.includes('fortlift:') || (item.kind === 'statement' && item.comment.includes('fortlift:')),
  );
}

const filesOf = (model: SourceModel): string[] => [model.document.path, ...includesOf(model)];
const idsOf = (repairs: Repair[]): string[] => repairs.map(({ codemod = '*' }) => codemod);

function repairsIn(model: SourceModel, repairs: Repairs): [Repair, Place][] {
  if (repairs.isEmpty) return [];
  const at =
    (place: Place) =>
    (repair: Repair): [Repair, Place] => [repair, place];
  return [
    ...filesOf(model).flatMap((file) => repairs.ofFile(file).map(at({ file, line: 1, column: 1 }))),
    ...model.allUnits.flatMap((unit) => repairs.ofUnit(unit).map(at(positionAt(unit.start)))),
  ];
}

export function isRepaired(model: SourceModel, repairs: Repairs): boolean {
  return repairsIn(model, repairs).length > 0;
}

/** A comment speaks for itself, but a repair stands elsewhere, so it is listed with the withheld rewrites. */
export function repairNotices(model: SourceModel, repairs: Repairs): Diagnostic[] {
  return repairsIn(model, repairs).map(([repair, place]) => ({
    kind: 'withheld',
    id: repair.codemod ?? 'repair',
    messageId: 'repair',
    message: `a [[repair]] leaves out ${describeRewrite(repair)}${repair.reason && `: ${repair.reason}`}`,
    hint: 'once the cause is gone, delete the repair from fortlift.toml and run fortlift migrate',
    place,
    anchor: describeRewrite(repair),
  }));
}

/**
 * What repairs and `! fortlift: skip [ids]` comments protect. A comment after a statement, or on the lines before it, protects that
 * statement, or the whole procedure if that is its first. One that stands before any code and has a blank line after it
 * protects the file.
 */
export class Protection {
  private readonly byItem = new Map<Item, string[]>();
  /** By the path of a source or include. */
  private readonly byFile = new Map<string, string[]>();

  constructor(
    private readonly model: SourceModel,
    private readonly knownIds: readonly string[],
    repairs: Repairs,
  ) {
    for (const path of filesOf(model)) this.byFile.set(path, idsOf(repairs.ofFile(path)));
    for (const unit of model.allUnits) this.protect([...unit.leading, ...unit.items], idsOf(repairs.ofUnit(unit)));
    const starts = new Map(model.allUnits.map((unit) => [unit.start, unit]));
    const withCode = new Set<string>();
    let waiting: string[] = [];
    for (const item of model.items) {
      if (item.kind === 'comments') {
        const lines = item.text.includes('fortlift:') ? linesOf(item.text) : [];
        lines.forEach((line, index) => {
          const ids = this.known(idsIn(line));
          const file = this.fileOf(item);
          const isFileWide = !withCode.has(file) && lines.at(index + 1)?.trim() === '';
          if (isFileWide) this.byFile.set(file, [...(this.byFile.get(file) ?? []), ...ids]);
          else waiting.push(...ids);
        });
      } else if (item.kind === 'statement') {
        withCode.add(this.fileOf(item));
        const ids = [
          ...waiting,
          ...this.known(idsIn(item.comment) ?? idsIn(item.text.match(/\u0100.*/g)?.join('\n') ?? '')),
        ];
        waiting = [];
        if (ids.length === 0) continue;
        const unit = starts.get(item);
        this.protect(unit?.header ? [...unit.leading, ...unit.items] : [item], ids);
      }
    }
  }

  covers(item: Item, id: string): boolean {
    const ids = [...(this.byItem.get(item) ?? []), ...(this.byFile.get(this.fileOf(item)) ?? [])];
    return ids.includes(id) || ids.includes('*');
  }

  coversFile(path: string, id: string): boolean {
    return this.byFile.get(path)?.some((listed) => listed === id || listed === '*') ?? false;
  }

  private protect(items: readonly Item[], ids: string[]): void {
    for (const item of ids.length > 0 ? items : []) this.byItem.set(item, [...(this.byItem.get(item) ?? []), ...ids]);
  }

  /** Words that name no codemod are a reason, or a slip: either way the safe reading is to protect from all. */
  private known(ids: string[] | undefined): string[] {
    const known = ids?.filter((id) => this.knownIds.includes(id)) ?? [];
    return ids && known.length === 0 ? ['*'] : known;
  }

  private fileOf(item: Item): string {
    return item.parent?.included?.path ?? this.model.document.path;
  }
}
