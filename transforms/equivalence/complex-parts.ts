import { byteOffset, type Unit } from '@fortlift/semantics';
import type { Alias } from '../shared/storage/aliases';
import { nameOfAtom } from '../shared/storage/formula';
import { startText } from '../shared/storage/overlay';
import type { Calls, LocalView } from './area';

/** Where reals only name the parts of complex variables, by constant subscripts: aliases for `z%re` and `z%im`. */
export function complexParts(views: readonly LocalView[], unit: Unit, calls: Calls): Alias[] | undefined {
  const wholes = views.filter(({ placement }) => placement.type.base === 'complex').sort((a, b) => a.from - b.from);
  const reals = views.filter(({ placement }) => placement.type.base === 'real');
  const isAlike =
    wholes.length + reals.length === views.length &&
    views.every(({ placement }) => placement.type.kind === views[0].placement.type.kind);
  const isSeamless = wholes.every(({ from }, index) => index === 0 || from === wholes[index - 1].to);
  const staysWithin = ({ usages, placement }: LocalView): boolean =>
    usages.every(
      ({ isOpen, isAddressed, passes }) =>
        !isAddressed &&
        !(isOpen && placement.bytes === placement.element) &&
        passes.every(({ key }) => calls.get(key) === 'element'),
    );
  if (!isAlike || !isSeamless || wholes.length === 0 || (wholes.length > 1 && !wholes.every(staysWithin)))
    return undefined;
  const [start, end] = [wholes[0].from, wholes[wholes.length - 1].to];
  const isByParts = (view: LocalView): boolean => {
    const { usages, placement, hasData, symbol, from, to } = view;
    const isPlain = usages.every(
      ({ isBare, isOpen, isFixed, isInNamelist, isCounter, lowest, highest }) =>
        !(isOpen || isFixed || isInNamelist || isCounter || (isBare && symbol.rank > 0)) &&
        lowest === 0 &&
        from + highest * placement.element < Math.min(to, end),
    );
    return (
      isPlain &&
      staysWithin(view) &&
      !hasData &&
      from >= start &&
      symbol.attributes.every((attribute) => attribute === 'save')
    );
  };
  if (!reals.every(isByParts)) return undefined;
  return reals.map(({ symbol, placement }) => ({
    symbol,
    replacement: ({ subscripted, name }) => {
      const offset = placement.offset + (byteOffset(subscripted ?? name, unit) ?? 0);
      const whole = wholes.find(({ to }) => offset < to) ?? wholes[0];
      const base = whole.placement;
      const within = (offset - base.offset) % base.element;
      const distance = offset - within - base.offset;
      const part = {
        ...base,
        shape: [],
        bytes: base.element,
        offset: base.offset + distance,
        start: { ...base.start, '': (base.start[''] ?? 0) + distance },
      };
      return `${startText({ part, base }, { base: whole.symbol.spelling, spell: nameOfAtom })}%${within === 0 ? 're' : 'im'}`;
    },
  }));
}
