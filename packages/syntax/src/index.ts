export {
  always,
  and,
  commonTerms,
  dependsOnIntel,
  excludes,
  given,
  implies,
  isSatisfiable,
  macrosTested,
  never,
  not,
  or,
  withOpenMp,
  type Condition,
} from './conditions/condition';
export * from './conditions/print';
export * from './document';
export * from './encoding';
export * from './flags';
export * from './items';
export * from './nesting';
export type * from './nodes';
export * from './parse';
export { dottedRelations } from './parse/expression';
export { namesInPragma } from './preprocess/compiler-directives';
export { includesWithin } from './preprocess/fragments';
export * from './preprocess/guards';
export { MacroTable } from './preprocess/macros';
export * from './print/comments';
export * from './print/document';
export * from './print/pieces';
export * from './print/statement';
export { partOfComments } from './prologue';
export * from './resolve';
export * from './tokens';
export * from './walk';
export { prescan } from './prescan';
export { updateGuards } from './preprocess/branches';
export * from './foreign';
