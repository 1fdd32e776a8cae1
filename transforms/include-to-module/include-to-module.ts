import { defineCodemod, targetOf } from '@fortlift/engine';
import type { Unit } from '@fortlift/semantics';
import type { Item } from '@fortlift/syntax';
import { withHeadings } from '../shared/headings';
import { inclusionsOf, type Contents } from './contents';
import { decide, type Decision } from './decide';
import { decideRemovals, emptyIncludes, removalsIn, type Removals } from './emptied';
import { summarise, type Facts } from './facts';
import { wrapperFor } from './foreign';
import { Includer } from './includer';
import { moduleFor } from './module';
import { reasons, type Id } from './obstacles';

/**
 * Turns an include of PARAMETERs, COMMON blocks and their declarations into a module.
 *
 * `grid.inc` becomes the module `grid_inc`, with its comments, whatever its suffix and whether INCLUDE or #include
 * brought it in. Each includer uses just the names that it mentions, and takes over the IMPLICIT rules and the
 * declarations of the procedures that it calls. A name that exists in some preprocessor configurations is used under
 * the same condition. The COMMON statements are left to `common-to-module`. A unit that gives members values, as BLOCK
 * DATA does, or equivalents, declares those blocks itself.
 *
 * A file that also holds macros, locals or DATA keeps those, and stays included. A file stays whole if it holds
 * executable code, or if its constants depend on the includer: on its PARAMETERs, implicit types or macros. Statement
 * functions go to the includers if `statement-functions` runs too, and else stay in the file.
 *
 * A header that is not the project's to change is neither edited nor copied: one that is outside the project, excluded,
 * installed, generated, or chosen by the build from several. Its include line stays. Only where another module needs its
 * constants, or the build would hold several sources in fixed form with it, does a module include it for them.
 *
 * ```fortran
 * C     grid.inc
 *       PARAMETER (NX = 64, NY = 32)
 *       COMMON /GRID/ U(NX,NY), DX
 *
 *       SUBROUTINE SPACE(WIDTH)
 *       INCLUDE 'grid.inc'
 *       DX = WIDTH/NX
 * ```
 *
 * becomes
 *
 * ```fortran
 * module grid_inc
 *   parameter (nx = 64, ny = 32)
 *   common /grid/ u(nx, ny), dx
 * end module grid_inc
 *
 * subroutine space(width)
 *   use grid_inc, only: nx, dx
 *   dx = width/nx
 * ```
 */
export const includeToModule = defineCodemod<Facts, Decision | Removals, Id>({
  id: 'include-to-module',
  summary: 'Turns includes of constants and COMMON blocks into modules.',
  // The modules are made early. The last stage only clears away includes that the stages between have emptied.
  alsoIn: 'includes',
  spansFiles: true,
  messages: {
    convert: { text: 'what {path} declares comes from the module {module}' },
    inline: { text: 'what {path} says moves into the units that include it' },
    emptied: { text: '{path} has nothing left to include' },
    ...reasons,
  },

  summarise(context, stage) {
    if (stage === 'includes') return summarise(context);
    const empty = emptyIncludes(context);
    return empty.length > 0 ? { inclusions: [], outside: [], empty } : undefined;
  },

  decide: (context, stage) => (stage === 'includes' ? decide(context) : decideRemovals(context)),

  rewrite(context) {
    const { decision, model } = context;
    if (!decision) return;
    if (decision instanceof Map) {
      const found = removalsIn(context, decision);
      if (found) context.change('emptied', found.line, found.edits, { path: found.line.included.path });
      return;
    }
    const { outcomes, owned } = decision;
    const byUnit = new Map<Unit, Map<Item, Contents>>();
    const unwritten = new Map(Object.entries(owned));
    for (const [line, contents] of inclusionsOf(model)) {
      const { path } = contents.line.included;
      if (!Object.hasOwn(outcomes, path)) continue;
      byUnit.set(contents.unit, (byUnit.get(contents.unit) ?? new Map<Item, Contents>()).set(line, contents));
      const draft = unwritten.get(path);
      if (!draft) continue;
      context.createFile((contents.line.included.foreign ? wrapperFor : moduleFor)(contents, outcomes[path], draft));
      unwritten.delete(path);
    }
    const unowned = new Set(unwritten.keys());
    const batches = [...byUnit].map(([unit, inclusions]) => ({
      line: [...inclusions.values()][0].line,
      edits: withHeadings(unit, new Includer(unit, inclusions, decision, unowned).edits()),
    }));
    // The modules copy statements before they are cut, and an include line that moves takes the cuts below it along.
    const depthOf = (item: Item): number => (item.parent ? 1 + depthOf(item.parent) : 0);
    const deepest = model.items.reduce((most, item) => Math.max(most, depthOf(item)), 0);
    for (let depth = deepest; depth >= 0; depth--) {
      context.refresh();
      for (const { line, edits } of batches) {
        const { path } = line.included;
        const { module } = outcomes[path];
        const level = edits.filter((edit) => depthOf(targetOf(edit)) === depth);
        context.change(module ? 'convert' : 'inline', line, level, { path, module });
      }
    }
  },
});
