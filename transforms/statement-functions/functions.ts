import type { NewItem } from '@fortlift/engine';
import { typeOf, typeOfSymbol, type FortranSymbol, type Unit } from '@fortlift/semantics';
import { given, under } from '@fortlift/syntax';
import { isHandedOn, isCharacter, type Definition } from './definitions';

export interface InternalFunction {
  definition: Definition;
  name: string;
  /** From the end of the dummy list on. */
  body: string;
  isPure: boolean;
  /** Variables that the function cannot see from where it goes, and gets as further arguments. */
  extras: FortranSymbol[];
  typeText: (symbol: FortranSymbol) => string;
}

/** A statement function cuts or pads a character argument to the length of its dummy. A procedure only cuts it. */
function mayBeShort({ references }: Definition, dummy: FortranSymbol, position: number, unit: Unit): boolean {
  const wanted = typeOfSymbol(dummy)?.length;
  return references.some(({ node }) => {
    const length = position < node.args.length ? typeOf(node.args[position], unit)?.length : undefined;
    return typeof length !== 'number' || typeof wanted !== 'number' || length < wanted;
  });
}

function declarations(typed: readonly [head: string, name: string][]): string[] {
  const lists = new Map<string, string[]>();
  for (const [head, name] of typed) lists.set(head, [...(lists.get(head) ?? []), name]);
  return [...lists].map(([head, names]) => `${head} :: ${names.join(', ')}`);
}

export function itemsOf({ definition, name, body, isPure, extras, typeText }: InternalFunction, unit: Unit): NewItem[] {
  const dummies: [string, string][] = [];
  const copies: [string, string][] = [];
  const copying: string[] = [];
  definition.dummies.forEach((dummy, position) => {
    const isChangeable = isHandedOn(definition, dummy, unit);
    if (!isCharacter(dummy) || !(isChangeable || mayBeShort(definition, dummy, position, unit))) {
      dummies.push([`${typeText(dummy)}, ${isChangeable ? 'value' : 'intent(in)'}`, dummy.spelling]);
      return;
    }
    const given = unit.freshName(`${dummy.name}_given`);
    dummies.push(['character(len=*), intent(in)', given]);
    copies.push([typeText(dummy), dummy.spelling]);
    copying.push(`${dummy.spelling} = ${given}`);
  });
  for (const extra of extras) dummies.push([`${typeText(extra)}, intent(in)`, extra.spelling]);
  const { statement, symbol } = definition;
  const items = [
    `${isPure ? 'pure ' : ''}${typeText(symbol)} function ${name}(${dummies.map(([, dummy]) => dummy).join(', ')})`,
    ...declarations([...dummies, ...copies]),
    ...copying,
    { text: name + body, comment: statement.comment },
    `end function ${name}`,
  ];
  return under(given(statement.guard, unit.end.guard), items);
}
