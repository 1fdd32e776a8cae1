import { basename, dirname, join, resolve } from 'node:path';
import type { Compile, Target } from '@fortlift/engine';
import { type Origins, realPath } from './origins';
import type { Symbols } from './symbols';
import type { Step } from './tools';

export interface BuiltObject {
  compile: Compile;
  /** Where it can be read now. */
  file?: string;
  symbols?: Symbols;
}

export interface BuiltTarget extends Omit<Target, 'inputs' | 'imports'> {
  inputs: Product[];
}

export type Product = BuiltObject | BuiltTarget;

export const isBuiltObject = (product: Product): product is BuiltObject => 'compile' in product;
export const nameOf = (product: Product): string => (isBuiltObject(product) ? product.compile.object : product.output);

/** Follows objects and libraries through the steps of a build: who holds which, wherever they were moved. */
export class Products {
  readonly objects: BuiltObject[] = [];
  readonly targets: BuiltTarget[] = [];
  private readonly at = new Map<string, Product>();
  private readonly uses = new Map<string, number>();

  constructor(private readonly origins: Origins) {}

  addObject(path: string, compile: Omit<Compile, 'object'>, file: string | undefined): void {
    const object = { compile: { ...compile, object: this.uniqueName(path) }, file };
    this.objects.push(object);
    this.at.set(path, object);
  }

  addLink(path: string, kind: Target['kind'], inputs: string[], folders: string[]): void {
    const target: BuiltTarget = { kind, output: this.uniqueName(path), inputs: [], libraries: [] };
    let isWhole = false;
    for (const input of inputs) {
      if (input.endsWith('whole-archive')) {
        isWhole = !input.includes('no-whole');
        continue;
      }
      const places = input.startsWith('-l')
        ? folders.flatMap((folder) =>
            ['so', 'dylib', 'a'].map((suffix) => join(folder, `lib${input.slice(2)}.${suffix}`)),
          )
        : [input];
      const product = places.map((place) => this.find(place)).find(Boolean);
      if (product)
        target.inputs.push(
          ...(isWhole && !isBuiltObject(product) && product.kind === 'archive' ? product.inputs : [product]),
        );
      else target.libraries.push(input.startsWith('-l') ? input : this.origins.name(input));
    }
    target.libraries = [...new Set(target.libraries)];
    this.targets.push(target);
    this.at.set(path, target);
  }

  follow(step: Exclude<Step, { kind: 'compiler' }>): void {
    if (step.kind === 'remove') return step.files.forEach((file) => this.at.delete(file));
    if ('from' in step) {
      const product = this.find(step.from);
      return void (product && this.at.set(step.to, product));
    }
    if (step.kind === 'archive' && !this.at.has(step.archive)) this.addLink(step.archive, 'archive', [], []);
    const archive = this.find(step.archive);
    if (!archive || isBuiltObject(archive)) return;
    if (step.kind === 'archive') {
      archive.inputs = [...new Set([...archive.inputs, ...step.members.flatMap((member) => this.find(member) ?? [])])];
    } else {
      for (const member of archive.inputs)
        this.at.set(resolve(step.process.cwd, basename(nameOf(member)).replace(/#\d+$/, '')), member);
    }
  }

  private find(path: string): Product | undefined {
    return (
      this.at.get(path) ?? this.at.get(realPath(path)) ?? this.at.get(join(realPath(dirname(path)), basename(path)))
    );
  }

  private uniqueName(path: string): string {
    const name = this.origins.name(path);
    const count = (this.uses.get(name) ?? 0) + 1;
    this.uses.set(name, count);
    return count > 1 ? `${name}#${count}` : name;
  }
}

/** The objects in a product, at any depth. */
export function objectsIn(product: Product, seen = new Set<Product>()): BuiltObject[] {
  if (seen.has(product)) return [];
  seen.add(product);
  return isBuiltObject(product) ? [product] : product.inputs.flatMap((input) => objectsIn(input, seen));
}

/** What the Fortran in a target takes from elsewhere. As in a linker, a member of an archive counts once it is needed. */
export function importsOf(target: BuiltTarget): string[] {
  const definers = new Map<string, BuiltObject>();
  for (const object of objectsIn(target))
    for (const name of object.symbols?.defines ?? []) if (!definers.has(name)) definers.set(name, object);
  const linked = new Set(target.inputs.filter(isBuiltObject));
  if (definers.has('main') && target.kind === 'program') linked.add(definers.get('main')!);
  const imports = new Set<string>();
  for (const { compile, symbols } of linked) {
    const isBare = compile.flags.some((flag) => /no-?underscor/.test(flag));
    for (const name of symbols?.needs ?? []) {
      const definer = definers.get(name);
      if (definer) linked.add(definer);
      else if (compile.language === 'fortran' && /^[a-z]/i.test(name) && (isBare || name.endsWith('_')))
        imports.add(name);
    }
  }
  return [...imports].sort();
}
