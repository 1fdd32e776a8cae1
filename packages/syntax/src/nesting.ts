import type { StatementNode } from './nodes';

const OPENERS = new Set<StatementNode['kind']>([
  'program',
  'module',
  'submodule',
  'blockData',
  'subroutine',
  'function',
  'interface',
  'typeDefinition',
  'structure',
  'union',
  'map',
  'enum',
  'ifThen',
  'whereConstruct',
  'do',
  'selectCase',
  'selectType',
  'selectRank',
  'associate',
  'block',
  'critical',
  'changeTeam',
]);

const DIVIDERS = new Set<StatementNode['kind']>(['else', 'elseIf', 'elseWhere', 'case', 'contains']);

/** Whether a statement opens a unit or construct, divides one, or closes one. */
export function nestingOf(node: StatementNode): 'opens' | 'divides' | 'closes' | undefined {
  if (node.kind === 'end') return 'closes';
  if (OPENERS.has(node.kind) || (node.kind === 'forall' && !node.action)) return 'opens';
  return DIVIDERS.has(node.kind) ? 'divides' : undefined;
}
