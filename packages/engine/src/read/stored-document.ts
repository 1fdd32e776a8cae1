import { newComments, newDirective, newStatement, type Document, type Item } from '@fortlift/syntax';

/** A document between two stages: plain data without syntax trees, which can cross threads. */
export interface StoredDocument extends Omit<Document, 'items' | 'macros'> {
  items: StoredItem[];
}

type StoredItem = [
  kind: Item['kind'],
  text: string,
  raw: string | undefined,
  form: Item['form'],
  file: string,
  line: number,
  ...rest:
    [] | [numbered: boolean] | [column: number, label: number, comment: string, sentinel: string, sharing: number],
];

function storeItem(item: Item): StoredItem {
  const { kind, text, raw, form, file, line } = item;
  if (item.kind === 'statement')
    return [kind, text, raw, form, file, line, item.column, item.label, item.comment, item.sentinel, item.sharing];
  return item.kind === 'comments'
    ? [kind, text, raw, form, file, line, item.numbered]
    : [kind, text, raw, form, file, line];
}

function restoreItem([kind, text, raw, form, file, line, ...rest]: StoredItem): Item {
  if (rest.length === 5) {
    const [column, label, comment, sentinel, sharing] = rest;
    return Object.assign(newStatement(text, form, file, line, column), { raw, label, comment, sentinel, sharing });
  }
  if (kind === 'comments')
    return Object.assign(newComments(text, form, file, line), { raw, numbered: rest[0] === true });
  return Object.assign(newDirective(text, form, file, line), { raw });
}

export function store({ path, form, preprocessed, encoding, eol, items }: Document): StoredDocument {
  return { path, form, preprocessed, encoding, eol, items: items.map(storeItem) };
}

export function restore(stored: StoredDocument): Document {
  return { ...stored, items: stored.items.map(restoreItem) };
}
