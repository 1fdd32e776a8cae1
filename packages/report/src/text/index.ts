export { coloredPatch } from './colored-patch';
export { checkLine, diagnosticList, tally } from './diagnostics';
export { statText } from './stat';
export { count, printable, type TextStyle, textStyle } from './style';
export { errorsText, summaryText } from './summary';
