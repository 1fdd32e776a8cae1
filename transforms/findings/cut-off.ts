import type { Position } from '@fortlift/semantics';
import { linesOf, type Statement } from '@fortlift/syntax';
import { defineFileCheck, type Found } from './check';

/** Authors put their initials, dates and remarks past the margin too. Code has punctuation, or goes on from a word. */
function isCode(before: string, overflow: string): boolean {
  const isRemark = /^\s*[A-Za-z]{2,}\s+[A-Za-z]{2,}|^\s*[A-Za-z]*\s*[\d./-]{5,}$|^\s*(\W)\1+$|^\s*<-/.test(overflow);
  if (isRemark) return false;
  if (/^\s*[-+*/,()='"]|[,=]$/.test(overflow)) return true;
  return /[\w.]$/.test(before) && (/^\w{1,2}$/.test(overflow) || /^\w*[-+*/,)=]/.test(overflow));
}

function placeOfCut({ raw = '', overflow, file, line }: Statement, margin: number): Position | undefined {
  const lines = linesOf(raw);
  const index = lines.findIndex((text) => text.trimEnd().endsWith(overflow));
  const before = lines.at(index)?.trimEnd().slice(0, -overflow.length) ?? '';
  return isCode(before, overflow) ? { file, line: line + Math.max(0, index), column: margin + 1 } : undefined;
}

export const cutOff = defineFileCheck({
  id: 'cut-off',
  summary: 'Code past the last column that the compiler reads.',
  messages: {
    cut: {
      text: 'the compiler does not read `{text}`, which stands past column {margin}',
      hint: 'if the build reads longer lines, pass --fixed-line-length; to continue the line may change the results',
    },
  },
  find({ model, flags }) {
    const found: Found<'cut'>[] = [];
    const margin = flags.fixedLineLength;
    for (const item of model.document.form === 'fixed' ? model.items : []) {
      if (item.kind !== 'statement' || item.overflow === '' || item.dead) continue;
      const at = placeOfCut(item, margin);
      if (at) found.push({ messageId: 'cut', at, data: { text: item.overflow.trim(), margin }, related: [] });
    }
    return found;
  },
});
