import { piece } from './model';
import type { Part } from './model';
import type { Project } from './project';
import { Scope } from './scope';
import { dataStatement, declarator, elements, literal, NUMERIC_TYPES, shapeOf, sizeOf } from './variables';
import type { Type, Variable } from './variables';

/** Neighbouring storage of one type, and the sizes of the members that it is usually divided into. */
interface Run {
  type: Type;
  sizes: number[];
}

export interface CommonBlock {
  /** Empty for blank COMMON. */
  name: string;
  runs: Run[];
  hasBlockData: boolean;
  include?: { file: string; members: Variable[] };
}

function commonStatement(block: CommonBlock, members: string[]): string {
  return `COMMON ${block.name && `/${block.name}/ `}${members.join(', ')}`;
}

function divide(project: Project, size: number): number[] {
  if (size === 0) return [];
  const first = project.random.chance(50) ? 1 : project.random.int(1, size);
  return [first, ...divide(project, size - first)];
}

/** Declares the block with names, shapes and perhaps boundaries of the unit's own. Types always line up. */
function declareMembers(scope: Scope, block: CommonBlock, whole: boolean): Variable[] {
  const { project, random } = scope;
  const redivide = project.uses('repartition', 60);
  const all = block.runs.flatMap(({ type, sizes }) =>
    (redivide
      ? divide(
          project,
          sizes.reduce((a, b) => a + b),
        )
      : sizes
    ).map((size) => ({ type, size })),
  );
  const kept = redivide && !whole && !block.name ? all.slice(0, random.int(1, all.length)) : all;
  const members = kept.map(({ type, size }): Variable => {
    const bounds = redivide || size === 1 ? shapeOf(random, size) : [{ low: 1, extent: size }];
    return { name: scope.boldName(type), type, bounds, shared: true };
  });
  const shapedHere = random.chance(60);
  for (const member of members) scope.declare(shapedHere ? { ...member, bounds: [] } : member);
  const items = members.map((member) => (shapedHere ? declarator(member) : member.name));
  const split = random.chance(20) ? random.int(1, items.length) : items.length;
  for (const list of [items.slice(0, split), items.slice(split)]) {
    if (list.length) scope.add('storage', commonStatement(block, list), ...members.map(({ name }) => name));
  }
  return members;
}

function useBlock(scope: Scope, block: CommonBlock, whole: boolean): Variable[] {
  if (!block.include || scope.project.uses('repartition', 20)) return declareMembers(scope, block, whole);
  const { file, members } = block.include;
  scope.add('types', `INCLUDE '${file}'`, ...members.map(({ name }) => name));
  return members;
}

function writeInclude(project: Project, block: CommonBlock): CommonBlock['include'] {
  const spellings = new Scope(project);
  const members = block.runs.flatMap(({ type, sizes }) =>
    sizes.map((size): Variable => {
      const bounds = size > 1 ? [{ low: 1, extent: size }] : [];
      return { name: project.globalName('MEM'), type, bounds, shared: true };
    }),
  );
  const constants: Part[] = [];
  const declarations = members.map(({ name, type, bounds }) => {
    if (!bounds.length) return `${spellings.spelling(type)} ${name}`;
    constants.push(`INTEGER N${name}`, `PARAMETER (N${name} = ${sizeOf(bounds) - 1} + 1)`);
    return `${spellings.spelling(type)} ${name}(N${name})`;
  });
  const stem = (block.name || 'blank').toLowerCase();
  const nested = constants.length > 0 && project.random.chance(40);
  if (nested) project.includes.set(`${stem}_sizes.inc`, constants);
  const file = `${stem}.${project.random.pick(['inc', 'h', 'cmn'])}`;
  project.includes.set(file, [
    ...(nested ? [`INCLUDE '${stem}_sizes.inc'`] : constants),
    ...declarations,
    commonStatement(
      block,
      members.map(({ name }) => name),
    ),
  ]);
  return { file, members };
}

function writeBlockData(project: Project, block: CommonBlock): void {
  const scope = new Scope(project);
  for (const member of useBlock(scope, block, true))
    scope.addPart('data', piece(dataStatement(project.random, member)));
  project.addUnit([], `BLOCK DATA ${project.globalName('INIT')}`, ...scope.specifications(), 'END');
}

export function planCommonBlocks(project: Project): CommonBlock[] {
  const { random } = project;
  if (!project.has('common') && !project.has('repartition') && !project.has('include')) return [];
  return random.several(1, 3, (index) => {
    const name = index === 0 && random.chance(40) ? '' : project.globalName('BLK');
    // The widest type comes first, so that no member needs padding.
    const numeric = NUMERIC_TYPES.toReversed().filter(() => random.chance(60));
    const types: Type[] = project.uses('characters', 15) ? ['character'] : numeric.length ? numeric : ['integer'];
    const runs = types.map((type) => ({ type, sizes: type === 'character' ? [1] : divide(project, random.int(1, 5)) }));
    const block: CommonBlock = { name, runs, hasBlockData: name !== '' && project.uses('data', 60) };
    if (project.uses('include', 70)) block.include = writeInclude(project, block);
    if (block.hasBlockData) writeBlockData(project, block);
    return block;
  });
}

/** The main program holds every block, and gives values to those without BLOCK DATA. */
export function shareBlocks(scope: Scope, blocks: CommonBlock[], isMain: boolean): void {
  for (const block of blocks.filter(() => isMain || scope.random.chance(65))) {
    const members = useBlock(scope, block, isMain);
    scope.variables.push(...members);
    if (!isMain || block.hasBlockData) continue;
    // A shrunk case may lose these, and then reads the zeros of static storage.
    for (const member of members) {
      scope.addPart('prologue', piece(...elements(member).map((e) => `${e} = ${literal(scope.random, member.type)}`)));
    }
  }
}
