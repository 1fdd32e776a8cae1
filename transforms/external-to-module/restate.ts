import { blankLine, type NewItem } from '@fortlift/engine';
import { resultOf, signatureSymbols, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { declarationsOf, type Entry } from '../shared/entries';
import { flatText } from '../shared/text';
import { useStatement } from '../shared/uses';
import { typeText } from './symbols';
import { spellingOfUnit } from './module-head';

const KEPT_ATTRIBUTES = new Set(
  'parameter optional value pointer allocatable target contiguous volatile asynchronous'.split(' '),
);

function useOf({ first: { node }, name, spelling }: FortranSymbol): string[] {
  if (node.kind !== 'use') return [];
  const remote = node.items.find(({ local }) => local.name === name)?.remote?.name;
  return [
    useStatement({
      module: node.module.name,
      names: [remote ? `${spelling} => ${remote}` : spelling],
      intrinsic: node.nature === 'intrinsic',
    }),
  ];
}

function entryOf(symbol: FortranSymbol, earlier: readonly string[], unstated: readonly string[]): Entry {
  const { bounds, value, intent, category } = symbol;
  const attributes = [
    ...symbol.attributes.filter((name) => KEPT_ATTRIBUTES.has(name)),
    ...(intent && !unstated.includes(symbol.name) ? [`intent(${intent})`] : []),
  ];
  const isUntyped = category === 'external' && !symbol.typed && symbol.calledAs !== 'function';
  const head = isUntyped
    ? 'external'
    : [typeText(symbol), ...attributes, ...(category === 'external' ? ['external'] : [])].join(', ');
  const rest =
    (bounds ? flatText(bounds.statement, bounds.node) : '') +
    (value ? ` = ${flatText(value.statement, value.node)}` : '');
  return {
    name: symbol.name,
    head,
    text: symbol.spelling + rest,
    needs: rest || head.includes('(') ? [...earlier] : [],
  };
}

/** A procedure's header and the declarations of its dummies and result, written anew, around `uses`. */
function restated(unit: Unit, prefix: string, uses: readonly string[], unstated: readonly string[] = []): NewItem[] {
  const { header, signature, kind } = unit;
  if (!header || !signature) return [];
  const symbols = signatureSymbols(unit);
  const own = symbols.filter(({ imported }) => !imported);
  const dummies = signature.dummies.map((dummy) => flatText(header, dummy)).join(', ');
  const bind = signature.bind ? ` ${flatText(header, signature.bind)}` : '';
  const result = signature.result ? ` result(${flatText(header, signature.result)})` : '';
  return [
    `${prefix}${signature.prefixes.map((word) => `${flatText(header, word)} `).join('')}${kind} ${spellingOfUnit(unit)}(${dummies})${result}${bind}`,
    ...uses,
    ...symbols.flatMap((symbol) => (symbol.imported ? useOf(symbol) : [])),
    'implicit none',
    ...declarationsOf(
      own.map((symbol, index) =>
        entryOf(
          symbol,
          own.slice(0, index).map(({ name }) => name),
          unstated,
        ),
      ),
    ),
  ];
}

/** An external procedure that keeps the linker name of one that has moved into `module`. */
export function wrapperOf(unit: Unit, module: string, unstated?: readonly string[]): NewItem[] {
  const name = spellingOfUnit(unit);
  const inner = unit.freshName(`${unit.name.slice(0, 50)}_in_module`);
  const returns: NewItem[] = [];
  const args = (unit.signature?.dummies ?? []).map((dummy) => {
    if (dummy.kind === 'name') return unit.lookup(dummy.name)?.spelling;
    const label = returns.length + 1;
    returns.push({ text: `return ${label}`, label });
    return `*${label}`;
  });
  const result = resultOf(unit);
  const call = `${result ? `${result.spelling} ${result.has('pointer') ? '=>' : '='}` : 'call'} ${inner}(${args.join(', ')})`;
  const head = restated(unit, '', [useStatement({ module, names: [`${inner} => ${name}`] })], unstated);
  return [blankLine, ...head, call, ...(returns.length > 0 ? ['return', ...returns] : []), `end ${unit.kind} ${name}`];
}

/** A module with nothing but the interface of a procedure, whose body is in a submodule. */
export function interfaceModuleOf(unit: Unit, module: string): NewItem[] {
  const name = spellingOfUnit(unit);
  const body = [...restated(unit, 'module ', []), `end ${unit.kind} ${name}`];
  return [
    `module ${module}`,
    'implicit none',
    'private',
    `public :: ${name}`,
    blankLine,
    'interface',
    ...body,
    'end interface',
    `end module ${module}`,
  ];
}
