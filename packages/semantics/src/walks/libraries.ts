import type { CallReach } from './summary';

/** How much of an argument a well-known routine takes: `count` items of `bytes` each, `step` items apart. */
export interface Buffer {
  /** The positions of arguments. */
  count: number;
  step?: number;
  /** Undefined where they are those of an element of the argument. */
  bytes: number | undefined;
  /** The name of an MPI datatype that MPI does not define. */
  datatype?: string;
}

/** `address` if the routine only takes the argument's address, and `single` if it takes no buffer there. */
export type LibraryUse = Buffer | 'address' | 'single';

/** For each buffer: its position, and those of its count and its datatype. */
const MPI_BUFFERS: [name: RegExp, buffers: number[][]][] = [
  [
    /^sendrecv$/,
    [
      [0, 1, 2],
      [5, 6, 7],
    ],
  ],
  [
    /^i?(?:(?:all)?reduce|reduce_local|(?:ex)?scan)$/,
    [
      [0, 2, 3],
      [1, 2, 3],
    ],
  ],
  [
    /^i?(?:(?:all)?gather|scatter|alltoall)$/,
    [
      [0, 1, 2],
      [3, 4, 5],
    ],
  ],
  [
    /^(?:i?[bsr]?send(?:_init)?|i?m?recv(?:_init)?|sendrecv_replace|i?bcast|pack|r?put|r?get|r?accumulate|i?(?:all)?gatherv)$/,
    [[0, 1, 2]],
  ],
  [/^unpack$/, [[3, 4, 5]]],
  [/^file_i?(?:read|write)_at/, [[2, 3, 4]]],
  [/^file_i?(?:read|write)/, [[1, 2, 3]]],
];

/** The datatypes whose size does not depend on the compiler's flags. */
function bytesOfDatatype(name: string): number | undefined {
  const size = /^mpi_(?:integer|real|complex|logical)(\d+)$/.exec(name)?.[1];
  return size ? Number(size) : /^mpi_(?:byte|character|packed)$/.test(name) ? 1 : undefined;
}

function mpiUse(routine: string, { args }: CallReach, position: number): LibraryUse | undefined {
  if (/^(?:get_)?address$/.test(routine)) return position === 0 ? 'address' : 'single';
  const buffers = MPI_BUFFERS.find(([name]) => name.test(routine))?.[1];
  const buffer = buffers?.find(([at]) => at === position);
  if (!buffer) return buffers && !routine.endsWith('v') ? 'single' : undefined;
  const [, count, type] = buffer;
  const name = args.at(type)?.name ?? '';
  return name.startsWith('mpi_')
    ? { count, bytes: bytesOfDatatype(name) }
    : { count, bytes: undefined, datatype: name };
}

/** The positions of the vectors in the first level of the BLAS. The count comes first, and a step follows each. */
const BLAS_VECTORS: [name: RegExp, positions: number[]][] = [
  [/^[sdcz](?:copy|swap|dot[cu]?|rot)$/, [1, 3]],
  [/^[sdcz]axpy$/, [2, 4]],
  [/^(?:[sdcz]|cs|zd)scal$/, [2]],
  [/^(?:(?:[sd]|sc|dz)(?:nrm2|asum)|i[sdcz]amax)$/, [1]],
];

const BLAS_BYTES: Partial<Record<string, number>> = { s: 4, d: 8, c: 8, z: 16 };

/** Undefined where the routine is not known. */
export function libraryUse(call: CallReach, position: number): LibraryUse | undefined {
  const { callee, args } = call;
  const routine = /^p?mpi_(\w+)$/.exec(callee)?.[1];
  if (routine) return mpiUse(routine, call, position);
  const vectors = BLAS_VECTORS.find(([name]) => name.test(callee))?.[1];
  if (!vectors || args.length < vectors[vectors.length - 1] + 2) return undefined;
  const bytes = BLAS_BYTES[/^(?:i|s(?=c(?:nrm2|asum))|d(?=z))?(.)/.exec(callee)?.[1] ?? ''];
  return vectors.includes(position) ? { count: 0, step: position + 1, bytes } : 'single';
}

/**
 * The variable in which a call leaves a new MPI datatype. `isSlice` tells one that picks elements out of an array, as
 * for a halo, from one that may well describe a record.
 */
export function datatypeMadeBy({ callee, args }: CallReach): { name: string; isSlice: boolean } | undefined {
  const kind = /^mpi_type_(?:create_)?(contiguous|struct|resized|h?vector|h?indexed(?:_block)?|subarray|darray)$/.exec(
    callee,
  )?.[1];
  return kind ? { name: args.at(-2)?.name ?? '', isSlice: !/^(?:contiguous|struct|resized)$/.test(kind) } : undefined;
}
