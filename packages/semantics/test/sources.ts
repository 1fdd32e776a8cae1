import { defaultFlags, dialectOf, readDocument, resolveDocument } from '@fortlift/syntax';
import { CallGraph, Link, modelOf, summariseFile } from '../src';

/** The model of free-form text, in which `; ` starts a line. */
export function model(text, overrides = {}, name = 'a.f90') {
  const flags = { ...defaultFlags, ...overrides };
  const document = readDocument(Buffer.from(text.replaceAll('; ', '\n')), name, dialectOf(name, flags), flags);
  expect(resolveDocument(document, flags, () => undefined).problems).toEqual([]);
  return modelOf(document, { flags, findModule: () => undefined });
}

export function graphOf(text, overrides = {}) {
  const link = new Link([summariseFile(model(text, overrides))]);
  return new CallGraph(link, { interfaceFiles: [], externalWrappers: false });
}
