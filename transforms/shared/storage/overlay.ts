import {
  constant,
  difference,
  formulaText,
  product,
  quotient,
  sum,
  valueOf,
  type Formula,
  type Speller,
} from './formula';
import { countOf, extentOf, stridesOf, type Placement } from './placement';

/** A variable that lies within another, its base. */
export interface Overlay {
  part: Placement;
  base: Placement;
}

/** A subscript as it is written. */
export interface Subscript {
  text: string;
  /** Where it is a literal. */
  value: number | undefined;
  /** Whether it can be multiplied without parentheses. */
  isPrimary: boolean;
}

/** How the scope at hand names the base and the PARAMETERs. */
export interface Naming {
  base: string;
  spell: Speller;
}

const ONE = constant(1);

/** The part's first element, or first character in a string, as a subscript of a base of rank 0 or 1. */
function firstIndex({ part, base }: Overlay): Formula {
  const distance = difference(part.start, base.start);
  return base.shape.length === 0 ? sum(distance, ONE) : sum(quotient(distance, base.element), base.shape[0].lower);
}

/** The element or substring of the base at which the part starts. `isAddress` lets the base's name stand for its start. */
export function startText(overlay: Overlay, { base: name, spell }: Naming, isAddress = false): string {
  const { part, base } = overlay;
  if (isAddress && part.offset === base.offset) return name;
  if (base.shape.length === 0)
    return part.bytes === base.bytes ? name : elementText(overlay, [], { base: name, spell });
  if (base.shape.length === 1) return `${name}(${formulaText(firstIndex(overlay), spell)})`;
  let rest = (part.offset - base.offset) / base.element;
  const subscripts = base.shape.map((dimension) => {
    const extent = valueOf(extentOf(dimension));
    const subscript = valueOf(dimension.lower) + (rest % extent);
    rest = Math.floor(rest / extent);
    return subscript;
  });
  return `${name}(${subscripts.join(', ')})`;
}

/** All of an array part, as a section of a base of rank 1. */
export function sectionText(overlay: Overlay, { base: name, spell }: Naming): string {
  if (overlay.part.bytes === overlay.base.bytes) return name;
  const first = firstIndex(overlay);
  const last = difference(sum(first, countOf(overlay.part.shape)), ONE);
  return `${name}(${formulaText(first, spell)}:${formulaText(last, spell)})`;
}

/** An element of the part, as an element of a base of rank 1 or a substring of a base of rank 0. */
export function elementText(overlay: Overlay, subscripts: readonly Subscript[], { base: name, spell }: Naming): string {
  const { part, base } = overlay;
  const unit = constant(base.shape.length === 0 ? part.element : 1);
  const terms: string[] = [];
  let rest = firstIndex(overlay);
  stridesOf(part.shape).forEach((elements, index) => {
    const subscript = subscripts.at(index);
    if (!subscript) return;
    const { text, value, isPrimary } = subscript;
    const stride = product(elements, unit);
    rest = sum(rest, product(stride, difference(constant(value ?? 0), part.shape[index].lower)));
    if (value !== undefined) return;
    const factor = formulaText(stride, spell);
    const operand = isPrimary || (factor === '1' && terms.length === 0) ? text : `(${text})`;
    terms.push(factor === '1' ? operand : `${Object.keys(stride).length > 1 ? `(${factor})` : factor}*${operand}`);
  });
  const index = formulaText(rest, spell, terms);
  if (base.shape.length > 0) return `${name}(${index})`;
  return `${name}(${index}:${formulaText(sum(rest, constant(part.element - 1)), spell, terms)})`;
}

/** The statement that makes a pointer stand for the part. */
export function pointerAssignment(pointer: string, overlay: Overlay, naming: Naming): string {
  const { shape } = overlay.part;
  if (shape.length === 0) return `${pointer} => ${startText(overlay, naming)}`;
  const section = sectionText(overlay, naming);
  const firstBound = section === naming.base ? valueOf(overlay.base.shape[0].lower) : 1;
  if (shape.length === 1 && overlay.base.shape.length === 1 && valueOf(shape[0].lower) === firstBound)
    return `${pointer} => ${section}`;
  const bounds = shape.map(
    ({ lower, upper }) => `${formulaText(lower, naming.spell)}:${formulaText(upper, naming.spell)}`,
  );
  return `${pointer}(${bounds.join(', ')}) => ${section}`;
}
