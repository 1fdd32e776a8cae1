import { flatten, type Document, type Item } from '@fortlift/syntax';
import { interfaceOf, moduleKey } from './scope/imports';
import { structureOf, type Structure } from './scope/structure';
import type { ModuleInterface, Surroundings } from './scope/unit';

/** One source file with all that it includes, as the compiler sees it. It holds until the document is next edited. */
export interface SourceModel extends Structure {
  document: Document;
  /** Flattened: each include line is followed by what it brings in. */
  items: Item[];
}

export function modelOf(document: Document, { flags, findModule }: Surroundings): SourceModel {
  const items = flatten(document.items);
  const own = new Map<string, ModuleInterface | undefined>();
  const findHereFirst = (name: string): ModuleInterface | undefined => {
    if (own.has(name)) return own.get(name);
    const unit = structure.units.find(
      (one) => (one.kind === 'module' || one.kind === 'submodule') && moduleKey(one) === name,
    );
    // The placeholder stops a module that uses itself.
    own.set(name, undefined);
    own.set(name, unit ? interfaceOf(unit) : findModule(name));
    return own.get(name);
  };
  const structure = structureOf(items, { flags, findModule: findHereFirst });
  const { units, allUnits, trailing, problems } = structure;
  return { units, allUnits, trailing, problems, document, items };
}
