import { intrinsicFunctions, typeOf, type FortranType, type Unit } from '@fortlift/semantics';
import { walk, type Apply, type BuildFlags, type Expression } from '@fortlift/syntax';
import type { ExpressionEdits } from '../shared/splices';
import { conversionTo } from '../shared/type-text';
import { bitwise, sameKinds, sizedIntegers, specifics, type Specific, type Takes } from '../shared/intrinsic-spellings';

/** Where one reference to an intrinsic is rewritten. */
export interface IntrinsicReference {
  unit: Unit;
  edits: ExpressionEdits;
  isFree: (name: string) => boolean;
  /** How to write the kind of DOUBLE PRECISION. */
  doubleKind: string;
  /** An integer variable for a status that nothing reads. */
  ignoredStatus: () => string;
}

/** The generic names that a rewrite brought in, or why there was none. Undefined where there is nothing to do. */
export type Outcome =
  string[] | { messageId: 'shadowed' | 'mismatch' | 'folded' | 'vendor'; generic?: string } | undefined;

function kindFor(takes: Takes, flags: BuildFlags): number {
  if (takes === 'integer') return flags.integerBytes;
  return takes === 'real' || takes === 'complex' ? flags.realBytes : flags.doubleBytes;
}

/** Converts the narrower arguments to the widest kind, and returns it. Undefined where a kind is not known. */
function widen(args: readonly Expression[], { unit, edits, isFree }: IntrinsicReference): FortranType | undefined {
  const types = args.map((arg) => (arg.kind === 'keyword' ? undefined : typeOf(arg, unit)));
  const base = types[0]?.base;
  if ((base !== 'integer' && base !== 'real') || types.some((type) => type?.base !== base || type.kind === undefined))
    return undefined;
  const widest: FortranType = { base, kind: Math.max(...types.map((type) => type?.kind ?? 0)) };
  if (!isFree(base === 'real' ? 'real' : 'int')) return widest;
  args.forEach((arg, index) => {
    if (types[index]?.kind === widest.kind) return;
    if (arg.kind === 'integer' && !arg.kindParameter) edits.wrap(arg, '', `_${widest.kind}`);
    else edits.wrap(arg, ...conversionTo(widest, unit.flags));
  });
  return widest;
}

function hasVariable(root: Expression, unit: Unit): boolean {
  let found = false;
  walk(root, (node) => void (found ||= node.kind === 'name' && unit.lookup(node.name)?.category === 'variable'));
  return found;
}

/** Compilers take MAX0, AMAX1 and their like with any kinds, and convert the result to the kind that the name stands for. */
function extremum(node: Apply, { generic, takes, then }: Specific, site: IntrinsicReference): Outcome {
  const { unit, edits, isFree } = site;
  const types = node.args.map((arg) => typeOf(arg, unit));
  const base = takes === 'integer' ? 'integer' : 'real';
  if (types.some((type) => type?.base !== base || type.kind === undefined)) return { messageId: 'mismatch' };
  const kind = kindFor(takes, unit.flags);
  const isExact = Math.max(...types.map((type) => type?.kind ?? 0)) === kind;
  // With constants alone, gfortran skips that conversion and other compilers do not.
  if (!isExact && (then ?? !hasVariable(node, unit))) return { messageId: 'mismatch' };
  // Of constants alone, gfortran gives AMAX0 and MAX1 four bytes, whatever the default kinds are.
  const resultBytes = then === 'int' ? unit.flags.integerBytes : unit.flags.realBytes;
  if (then && resultBytes !== 4 && !hasVariable(node, unit)) return { messageId: 'folded' };
  const outer = then ?? (isExact ? undefined : base === 'real' ? 'real' : 'int');
  if (outer && !isFree(outer)) return { messageId: 'shadowed', generic: outer };
  if (then) edits.wrap(node, `${then}(`, ')');
  else if (outer) edits.wrap(node, ...conversionTo({ base, kind }, unit.flags));
  edits.replace(node.target, generic);
  widen(node.args, site);
  return outer ? [generic, outer] : [generic];
}

function specific(node: Apply, name: string, entry: Specific, site: IntrinsicReference): Outcome {
  const { unit, edits, isFree } = site;
  const { generic, takes, isDouble } = entry;
  const last = node.args.at(-1);
  if (!isFree(generic)) {
    if (generic !== 'real' || !isDouble || !isFree('dble')) return { messageId: 'shadowed', generic };
    edits.replace(node.target, 'dble');
    return ['dble'];
  }
  if (generic === 'max' || generic === 'min') return extremum(node, entry, site);
  if (takes !== 'any' && takes !== 'integer' && last) {
    const kind = typeOf(last, unit)?.kind;
    if (kind !== undefined && kind !== kindFor(takes, unit.flags)) return { messageId: 'mismatch' };
  }
  // Unlike SNGL, REAL keeps the kind of a complex argument.
  if (name === 'sngl' && last && typeOf(last, unit)?.base === 'complex') return { messageId: 'mismatch' };
  if (!intrinsicFunctions.get(name)?.standard && node.args.some(({ kind }) => kind === 'keyword'))
    return { messageId: 'vendor' };
  edits.replace(node.target, generic);
  if (isDouble && last)
    edits.wrap(last, '', generic === 'cmplx' ? `, kind=${site.doubleKind}` : `, ${site.doubleKind}`);
  return [generic];
}

/** Whether `rewriteFunction` may have something to say about this intrinsic. */
export function isOfInterest(name: string): boolean {
  return specifics.has(name) || sameKinds.has(name) || intrinsicFunctions.get(name)?.standard === false;
}

export function rewriteFunction(node: Apply, name: string, site: IntrinsicReference): Outcome {
  const { unit, edits, isFree } = site;
  const entry = specifics.get(name);
  if (entry) return specific(node, name, entry, site);
  if (sameKinds.has(name)) {
    widen(node.args, site);
    return undefined;
  }
  const bytes = sizedIntegers.get(name);
  const isBitwise = node.args.every((arg) => arg.kind === 'boz' || typeOf(arg, unit)?.base === 'integer');
  const generic = bytes ? 'int' : isBitwise ? bitwise.get(name) : undefined;
  if (!generic || node.args.length === 0) return { messageId: 'vendor' };
  if (!isFree(generic)) return { messageId: 'shadowed', generic };
  edits.replace(node.target, generic);
  if (bytes) edits.wrap(node.args[0], '', `, ${bytes}`);
  else widen(node.args, site);
  return [generic];
}
