import { join, resolve } from 'node:path';
import { execute, remove } from '@fortlift/builds';
import { type Coverage, isRepairable, repairName } from '@fortlift/engine';
import type { Unit } from '@fortlift/semantics';
import { linesOf, type Statement } from '@fortlift/syntax';
import type { ConvertedSources } from '../converted-sources';
import { survey } from '../trials/observe';

/** What we read of `gcov --json-format`. */
interface GcovFile {
  current_working_directory?: string;
  files: { file: string; lines: { line_number: number; count: number }[] }[];
}

const filesPerCall = 100;
const mostUnreached = 10;

const filesIn = (folder: string, suffix: string): string[] =>
  [...survey(folder).keys()].filter((path) => path.endsWith(suffix)).map((path) => join(folder, path));

/** Counts add up over runs, and a configure script makes some of its own. */
export function resetCounts(folder: string): void {
  filesIn(folder, '.gcda').forEach(remove);
}

/** For each source that was compiled for coverage, whether each of its lines with code was executed. */
async function executedLines(
  folder: string,
  gcov: string,
  sources: ConvertedSources,
): Promise<Map<string, Map<number, boolean>>> {
  const byPath = new Map<string, Map<number, boolean>>();
  const notes = filesIn(folder, '.gcno');
  for (let at = 0; at < notes.length; at += filesPerCall) {
    const { stdout } = await execute(gcov, ['--json-format', '--stdout', ...notes.slice(at, at + filesPerCall)], {
      cwd: folder,
    });
    for (const text of stdout
      .toString()
      .split('\n')
      .filter((line) => line.startsWith('{'))) {
      const { current_working_directory: cwd = '/', files } = JSON.parse(text) as GcovFile;
      for (const { file, lines } of files) {
        const [path, rival] = sources.find(resolve(cwd, file));
        if (path === undefined || rival !== undefined) continue;
        const known = byPath.get(path) ?? new Map<number, boolean>();
        byPath.set(path, known);
        for (const { line_number: line, count } of lines) known.set(line, count > 0 || known.get(line) === true);
      }
    }
  }
  return byPath;
}

const statementsOf = (unit: Unit): Statement[] => [...unit.scope.execution, ...unit.children.flatMap(statementsOf)];
/** In a file that was not compiled, these would have had no code of their own. */
const isInert = ({ node }: Statement): boolean => ['end', 'else', 'continue', 'format', 'data'].includes(node.kind);

/** How much of what the conversion wrote the runs executed. Undefined if gcov has nothing to say. */
export async function coverageOf(
  folder: string,
  gcov: string,
  sources: ConvertedSources,
): Promise<Coverage | undefined> {
  const executed = await executedLines(folder, gcov, sources);
  if (executed.size === 0) return undefined;
  const coverage: Coverage = { statements: 0, executed: 0, unreached: [], unbuilt: [] };
  for (const { path } of sources.plan.sources.after) {
    const change = sources.changeOf(path);
    if (!change) continue;
    const old = new Set(
      Buffer.from(change.before?.bytes ?? [])
        .toString('latin1')
        .split('\n')
        .map((line) => line.trim()),
    );
    const lines = executed.get(path);
    /** Undefined for a statement that is as it was, or has no code. */
    const wasExecuted = (statement: Statement): boolean | undefined => {
      const own = linesOf(statement.raw ?? '');
      if (isInert(statement) || (own.length > 0 && own.every((line) => old.has(line.trim())))) return undefined;
      const counts = (own.length > 0 ? own : ['']).map((_, n) => lines?.get(statement.line + n));
      return counts.includes(true) ? true : !lines || counts.includes(false) ? false : undefined;
    };
    const before = coverage.statements;
    for (const unit of sources.modelOf(path).allUnits.filter(isRepairable)) {
      const results = statementsOf(unit).flatMap((statement) => wasExecuted(statement) ?? []);
      coverage.statements += results.length;
      coverage.executed += results.filter(Boolean).length;
      if (results.length > 0 && !results.includes(true))
        coverage.unreached.push({
          name: repairName(unit),
          file: path,
          line: unit.start.line,
          statements: results.length,
        });
    }
    if (!lines && coverage.statements > before) coverage.unbuilt.push(path);
  }
  coverage.unreached = coverage.unreached.sort((a, b) => b.statements - a.statements).slice(0, mostUnreached);
  return coverage;
}
