/**
 * A project is summarised, linked and rewritten once for each stage that has work to do, so a later stage sees what an
 * earlier one made. All but the last visit only the files that their codemods ask for.
 */
export const stages = ['features', 'includes', 'storage', 'procedures'] as const;
export type Stage = (typeof stages)[number];

/** It visits every file, and prints. */
export const lastStage: Stage = 'procedures';

/** Whether a stage changes so much of what an includer declares that later facts are better gathered after it. */
export const outdatesIncluders = (stage: Stage): boolean => stage === 'includes';
