import { splice, type Edit, type LinkContext } from '@fortlift/engine';
import {
  addTo,
  positionAt,
  resultOf,
  typeOfSymbol,
  type FortranSymbol,
  type Position,
  type Unit,
} from '@fortlift/semantics';
import type { Id } from './fix';

export interface LengthFacts {
  /** The functions whose callers choose the length of the result. */
  assumed: { key: string; position: Position }[];
  /** The length that a unit gives an external function that it only calls. */
  declared: { key: string; name: string; length: number }[];
}

function isOnlyCalled({ name, declarations }: FortranSymbol, unit: Unit): boolean {
  return unit.statements.every(({ node, syntax }) => {
    if (declarations.some(({ statement }) => statement.node === node)) return true;
    return syntax.names.every((one) => one.name !== name || syntax.applications.some(({ target }) => target === one));
  });
}

export function lengthFacts(units: readonly Unit[]): LengthFacts {
  const facts: LengthFacts = { assumed: [], declared: [] };
  for (const unit of units) {
    const result = unit.isExternalProcedure ? resultOf(unit) : undefined;
    if (result && typeOfSymbol(result)?.length === '*')
      facts.assumed.push({ key: unit.key, position: positionAt(unit.start) });
    for (const symbol of unit.scope.symbols.values()) {
      const length = symbol.category === 'external' && !symbol.isDummy ? typeOfSymbol(symbol)?.length : undefined;
      if (typeof length === 'number' && isOnlyCalled(symbol, unit))
        facts.declared.push({ key: unit.key, name: symbol.name, length });
    }
  }
  return facts;
}

/** For each file, the functions whose callers all agree on a length, by their keys. */
export function agreedLengths(context: LinkContext<LengthFacts, Id>): Map<string, [string, number][]> {
  const { link, facts } = context;
  const agreed = new Map<string, [string, number][]>();
  const lengths = new Map<string, (number | undefined)[]>();
  for (const [path, { assumed }] of facts) for (const { key } of assumed) lengths.set(`${path} ${key}`, []);
  for (const file of lengths.size > 0 ? link.files.values() : []) {
    for (const { key, externals } of file.units) {
      for (const name of externals) {
        for (const ref of link.resolve(name, file.path))
          lengths
            .get(`${ref.file.path} ${ref.unit.key}`)
            ?.push(facts.get(file.path)?.declared.find((one) => one.key === key && one.name === name)?.length);
      }
    }
  }
  for (const [path, { assumed }] of facts) {
    for (const { key, position } of assumed) {
      const { name = '', entries = [] } = link.files.get(path)?.units.find((unit) => unit.key === key) ?? {};
      const all = [...new Set(lengths.get(`${path} ${key}`))];
      const [length] = all;
      const pinned = [name, ...entries].map((one) => context.whyPinned('procedure', one)?.reason).find(Boolean);
      const differ = all.includes(undefined)
        ? 'a caller passes it on, or gives it no constant length'
        : `its callers give it the lengths ${all.join(' and ')}`;
      const outside = context.settings.externalWrappers ? 'code outside the project may call it' : pinned;
      if (all.length === 1 && length !== undefined && !outside) addTo(agreed, path, [key, length]);
      else
        context.withhold('lengths', position, {
          name,
          reason: outside ?? (all.length === 0 ? 'no caller is in sight' : differ),
        });
    }
  }
  return agreed;
}

/** Puts a length in place of the `*`, or on the name where other names share the `*`. */
export function lengthEdits(unit: Unit, length: number): Edit[] {
  return [...unit.scope.symbols.values()].flatMap((symbol) => {
    const { typeSpec, declarations, isResult, spelling } = symbol;
    if (!isResult || !typeSpec) return [];
    const { statement, node } = typeSpec;
    const entity = declarations.find((one) => one.statement === statement)?.node;
    const own = statement === unit.header ? unit.signature?.star : entity?.star;
    const isShared = statement.node.kind === 'declaration' && statement.node.entities.length > 1;
    const star = own?.value ?? (isShared ? undefined : (node.star?.value ?? node.lengthSelector));
    if (star) return [splice(statement, star, String(length))];
    return entity ? [splice(statement, entity, `${spelling}*${length}`)] : [];
  });
}
