import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { applyPlan, loadProject } from '@fortlift/engine';
import { updateBuilds } from '../src/update';
import { cleanEnvironment, makePlan, makeTree } from '../../engine/test/trees';

const fixed = (...lines) => lines.map((line) => `      ${line}\n`).join('');
const outline = (path, more = {}) => ({ path, defines: [], uses: [], links: [], includes: [], ...more });

/**
 * A small program and its conversion, written out so that builds are tested apart from the codemods. Its names sort
 * against the order of compilation. `lib` is the folder of all but the main programs; `util.f` stays as it is if `mixed`.
 * `second` adds a program that shares its data, and `more` names programs that are only renamed.
 */
export async function convert(
  buildFiles,
  { app = '', lib = app, mixed = false, second = false, more = [], options = {} }: any = {},
) {
  const [main, other, step, util, phys, include] = [
    `${app}main`,
    `${app}other`,
    `${lib}step`,
    `${lib}util`,
    `${lib}zphys`,
    `${lib}phys.inc`,
  ];
  const root = makeTree({
    [`${main}.f`]: fixed('COMMON /PHYS/ N', 'N = 20', 'CALL STEP', 'CALL SHOW(N)', 'END'),
    ...(second && { [`${other}.f`]: fixed('COMMON /PHYS/ N', 'N = 7', 'CALL SHOW(N)', 'END') }),
    [`${step}.f`]: fixed('SUBROUTINE STEP', "INCLUDE 'phys.inc'", 'N = 2*N + 2', 'END'),
    [`${util}.f`]: fixed('SUBROUTINE SHOW(N)', "PRINT '(I2)', N", 'END'),
    [include]: fixed('COMMON /PHYS/ N'),
    ...buildFiles,
  });
  const plan = makePlan(root, [
    [`${main}.f`, `${main}.f90`, 'use zphys\nuse step_mod\nn = 20\ncall step\ncall show(n)\nend\n'],
    ...(second ? [[`${other}.f`, `${other}.f90`, 'use zphys\nn = 7\ncall show(n)\nend\n']] : []),
    [`${step}.f`, `${step}.f90`, 'module step_mod\nuse zphys\ncontains\nsubroutine step\nn = 2*n + 2\nend\nend\n'],
    ...(mixed ? [] : [[`${util}.f`, `${util}.f90`, "subroutine show(n)\nprint '(i2)', n\nend\n"]]),
    [include, null],
    [null, `${phys}.f90`, 'module zphys\ninteger :: n\nend\n'],
  ] as any);
  plan.changes.at(-1).companion = `${step}.f`;
  const newUtil = `${util}.${mixed ? 'f' : 'f90'}`;
  plan.sources = {
    before: [
      outline(`${main}.f`, { program: 'main', links: [`${step}.f`, `${util}.f`] }),
      ...(second ? [outline(`${other}.f`, { program: 'other', links: [`${util}.f`] })] : []),
      outline(`${step}.f`, { includes: [include] }),
      outline(`${util}.f`),
    ],
    after: [
      outline(`${main}.f90`, { program: 'prog', uses: ['zphys', 'step_mod'], links: [newUtil] }),
      ...(second ? [outline(`${other}.f90`, { program: 'other', uses: ['zphys'], links: [newUtil] })] : []),
      outline(`${step}.f90`, { defines: ['step_mod'], uses: ['zphys'] }),
      outline(newUtil),
      outline(`${phys}.f90`, { defines: ['zphys'] }),
    ],
  };
  for (const path of more) {
    plan.changes.push(...makePlan(root, [[path, `${path}90`]]).changes);
    plan.sources.before.push(outline(path, { program: 'none' }));
    plan.sources.after.push(outline(`${path}90`, { program: 'none' }));
  }
  const project = await loadProject({ cwd: root, ...options });
  const { plan: updated, limits } = updateBuilds(project, plan);
  await applyPlan(updated);
  const environment = { ...cleanEnvironment, FC: 'gfortran', MAKEFLAGS: '' };
  return {
    root,
    project,
    plan: updated,
    listed: [
      ...new Set(limits.filter(({ files }) => files.length > 0).map(({ cannot, reason }) => `${cannot}: ${reason}`)),
    ],
    read: (path) => readFileSync(join(root, path), 'utf8'),
    sh: async (command) => (await promisify(execFile)('sh', ['-ec', command], { cwd: root, env: environment })).stdout,
  };
}
