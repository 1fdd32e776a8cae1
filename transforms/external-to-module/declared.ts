import { DummyIs, has, UnitIs, type Callback, type Dummy, type Intent, type Routine } from '@fortlift/semantics';

const CHARACTERISTICS =
  DummyIs.optional | DummyIs.special | DummyIs.value | DummyIs.indirect | DummyIs.target | DummyIs.unsteady;

function characteristicsOf({ dummies, result, label }: Routine, intentOf: (dummy: Dummy) => Intent): string {
  const described = dummies.map((dummy) => [
    dummy.form,
    dummy.type,
    dummy.length,
    dummy.shape,
    intentOf(dummy),
    dummy.flags & CHARACTERISTICS,
  ]);
  return JSON.stringify([result?.type, result?.length, result?.rank, label === undefined, described]);
}

/**
 * The procedures that must stay out of sight for a callback with an interface of the user's to compile: a compiler that
 * saw both would require them to agree in everything.
 */
export function hiddenBy(
  { isDeclared, interfaces, procedures, bindings }: Callback,
  intentOf: (dummy: Dummy) => Intent,
): Routine[] {
  if (!isDeclared) return [];
  const fits = (procedure: Routine): boolean =>
    interfaces.length > 0 &&
    interfaces.every(
      (model) =>
        characteristicsOf(model, intentOf) === characteristicsOf(procedure, intentOf) &&
        (has(procedure.facts, UnitIs.pure) || !has(model.facts, UnitIs.pure)),
    );
  const misfits = procedures.filter((procedure) => !fits(procedure));
  const isInSight = (procedure: Routine): boolean =>
    !procedure.isExternal || procedure.bindings.some(({ description }) => description);
  const takers = bindings.flatMap(({ dummy, owner }) => (dummy && has(dummy, DummyIs.explicit) ? [owner] : []));
  return [...misfits, ...(misfits.some(isInSight) ? takers : [])];
}
