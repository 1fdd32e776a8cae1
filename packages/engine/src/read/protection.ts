import type { SourceModel } from '@fortlift/semantics';
import { linesOf, type Item } from '@fortlift/syntax';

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

/**
 * What `! fortlift: skip [ids]` comments protect. One after a statement, or on the lines before it, protects that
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
  ) {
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
        const covered = unit?.header ? [...unit.leading, ...unit.items] : [item];
        for (const one of covered) this.byItem.set(one, [...(this.byItem.get(one) ?? []), ...ids]);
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

  /** Words that name no codemod are a reason, or a slip: either way the safe reading is to protect from all. */
  private known(ids: string[] | undefined): string[] {
    const known = ids?.filter((id) => this.knownIds.includes(id)) ?? [];
    return ids && known.length === 0 ? ['*'] : known;
  }

  private fileOf(item: Item): string {
    return item.parent?.included?.path ?? this.model.document.path;
  }
}
