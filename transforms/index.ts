import type { Codemod } from '@fortlift/engine';

export const codemods: readonly Codemod[] = [];
