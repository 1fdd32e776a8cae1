import { defineCodemod, type Codemod, type FileContext, type Message, type MessageData } from '@fortlift/engine';
import type { Position } from '@fortlift/semantics';

/** A finding as plain data, so that it is cached with the summary of its file. */
export interface Found<Id extends string> {
  messageId: Id;
  at: Position;
  data: MessageData;
  related: { at: Position; message: string }[];
}

/** A check that needs nothing but one source. */
export function defineFileCheck<Id extends string>(check: {
  id: string;
  summary: string;
  messages: Record<Id, Message>;
  find(context: FileContext): Found<Id>[];
}): Codemod {
  const { find, ...described } = check;
  return defineCodemod<Found<Id>[], never, Id>({
    ...described,
    stage: 'features',
    reportsOnly: true,
    summarise(context) {
      const found = find(context);
      return found.length > 0 ? found : undefined;
    },
    decide(context) {
      for (const found of context.facts.values())
        for (const { messageId, at, data, related } of found) context.finding(messageId, at, data, related);
      return new Map<string, never>();
    },
  });
}
