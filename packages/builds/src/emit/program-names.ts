import type { FileChange, Plan, Project } from '@fortlift/engine';
import { modelOf } from '@fortlift/semantics';
import { defaultFlags, dialectOf, readDocument, resolveDocument } from '@fortlift/syntax';
import { buildId, readProjectFile } from '../build-file';

function withProgramStatement(path: string, bytes: Uint8Array): Buffer | undefined {
  const dialect = dialectOf(path, defaultFlags);
  const document = readDocument(bytes, path, dialect, defaultFlags);
  resolveDocument(document, defaultFlags, () => undefined);
  const { units } = modelOf(document, { flags: defaultFlags, findModule: () => undefined });
  const main = units.find((unit) => unit.kind === 'program');
  if (!main || main.header) return undefined;
  const text = Buffer.from(bytes).toString('latin1');
  let name = 'main';
  while (new RegExp(`\\b${name}\\b`, 'i').test(text)) name += '_program';
  const lines = text.split('\n');
  const statement = `${dialect.form === 'fixed' ? '      ' : ''}program ${name}${text.includes('\r\n') ? '\r' : ''}`;
  return Buffer.from(lines.toSpliced(main.start.line - 1, 0, statement).join('\n'), 'latin1');
}

/** fpm knows a main program by its PROGRAM statement, so each that lacks one gets one. */
export function withProgramStatements(project: Project, plan: Plan): Plan {
  const changes = new Set(plan.changes);
  for (const { path } of plan.sources.after.filter(({ program }) => program === 'main')) {
    const unchanged = (): FileChange => {
      const version = { path, bytes: readProjectFile(project, path) };
      return { before: version, after: version, codemods: [] };
    };
    const change = plan.changes.find(({ after }) => after?.path === path) ?? unchanged();
    const isOpen = project.files.some(
      (file) => file.path === (change.before?.path ?? change.companion) && file.editable,
    );
    const bytes = isOpen ? withProgramStatement(path, change.after!.bytes) : undefined;
    if (!bytes) continue;
    changes.delete(change);
    changes.add({ ...change, after: { path, bytes }, codemods: [...change.codemods, buildId] });
  }
  return { ...plan, changes: [...changes] };
}
