import type { LinkSet } from '@fortlift/semantics';
import type { BuildRecord } from './record';

/** The sources behind each program, and behind each library that no recorded program links. */
export function linkSetsOf({ configurations }: BuildRecord): LinkSet[] {
  return configurations.flatMap(({ compiles, targets, generated }, build) => {
    const origins = new Map(generated.map(({ path, from }) => [path, from]));
    const sources = new Map(compiles.map(({ object, source }) => [object, origins.get(source) ?? source]));
    const byOutput = new Map(targets.map((target) => [target.output, target]));
    const linked = new Set(targets.flatMap(({ inputs }) => inputs));
    return targets
      .filter(({ output }) => !linked.has(output))
      .map(({ output, inputs, imports }) => {
        const reached = new Set([output, ...inputs]);
        for (const name of reached) byOutput.get(name)?.inputs.forEach((input) => reached.add(input));
        return {
          build,
          sources: [...new Set([...reached].flatMap((name) => sources.get(name) ?? []))],
          imports: imports.map((symbol) => symbol.toLowerCase().replace(/(?<=_.*[^_])__$|_$/, '')),
        };
      });
  });
}
