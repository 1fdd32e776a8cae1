import type { Graph, Plan, PlanOptions } from '../plan';
import type { Project } from '../project';

export interface Codemod {
  id: string;
  summary: string;
}

export function planProject(
  _project: Project,
  _codemods: readonly Codemod[],
  _options?: PlanOptions & { workerFile?: string },
): Promise<Plan> {
  return Promise.reject(new Error('the codemod runner is not there yet'));
}

export function buildGraph(_project: Project): Promise<Graph> {
  return Promise.reject(new Error('the codemod runner is not there yet'));
}

export function serveWorker(_codemods: readonly Codemod[]): void {}
