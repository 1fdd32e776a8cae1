import { buildHint, type Message, type MessageData } from '@fortlift/engine';
import type { Position } from '@fortlift/semantics';

export const messages = {
  convert: { text: '{unit} takes {blocks} from a module' },
  create: { text: 'a module holds the variables of {block}' },
  follow: { text: '{unit} follows a COMMON block into its module' },
  element: { text: '{unit} names array elements in place of the scalars that it lays over them' },
  overlay: {
    text: 'the module {module} ties {names} together with EQUIVALENCE, because {block} holds different types in the same storage',
    hint: 'give each reading variables of its own, if no value passes from one to another',
  },
  tied: {
    text: 'the module {module} ties {names} together with EQUIVALENCE, because some of their uses allow no pointer',
    hint: 'declare that part of {block} in the same way everywhere',
  },
  ordered: {
    text: 'the module {module} keeps {names} in the order of {block}, because {reason}',
    hint: 'declare one array that is as long as the code needs; if it never leaves the member, test the subscript',
  },
  walk: {
    id: 'common-walk',
    text: '{reason}, so the module {module} keeps {names} in the order of {block}',
    hint: 'declare one array that is as long as the code needs',
  },
  misaligned: {
    text: '{block} stays, because it is packed without padding, and no EQUIVALENCE can align all that overlaps {name}',
    hint: 'declare the members with the longest types first',
  },
  locked: { text: '{block} stays, because {reason}', hint: 'convert all that use the block in one run' },
  build: { text: '{block} stays, because {reason}', hint: buildHint },
  repair: {
    text: 'a [[repair]] keeps {block}{reason}',
    hint: 'once the cause is gone, delete the repair from fortlift.toml and run fortlift migrate',
  },
  pinned: {
    text: '{block} stays, because {reason}',
    hint: 'fix or remove what needs the linker name, or let it reach the variables through procedures',
  },
  unseen: {
    text: '{block} stays, because {reason}, and {unit} may declare or extend the block there',
    hint: 'add the file to the project, or pass its folder with -I',
  },
  irregular: {
    text: '{block} stays, because the preprocessor gives {unit} more than one header, end or declaration part',
    hint: 'give the unit one header and one END, or settle the conditions with -D and -U',
  },
  conditional: {
    text: '{block} stays, because the declaration of {name} differs between preprocessor configurations',
    hint: 'declare it once, under the same conditions as its COMMON statement, or settle them with -D and -U',
  },
  immovable: {
    text: '{block} stays, because its declaration depends on {name}, which cannot move to a module',
    hint: 'declare the block with intrinsic types and plain PARAMETERs',
  },
  unknownLayout: {
    text: '{block} stays, because {reason}, and its offsets depend on the configuration',
    hint: 'declare the block in the same way everywhere, or settle its sizes with -D and -U',
  },
  mixedData: {
    text: '{block} stays, because a DATA statement gives values to it and to other variables, and they cannot be counted apart',
    hint: 'give the block a DATA statement of its own',
  },
  rivalData: {
    text: '{block} stays, because {reason}, so its first values depend on how the program is linked',
    hint: 'gather its DATA in one BLOCK DATA that every program links',
  },
  threads: {
    text: '{block} stays, because an OpenMP directive names it, and its variables overlap or have to stay in order',
    hint: 'declare the block in the same way everywhere',
  },
  offloaded: {
    text: '{block} stays, because a DECLARE directive puts it on a device',
    hint: 'move the block and the directive into a module by hand',
  },
  hidden: {
    text: '{block} stays, because a BLOCK or ASSOCIATE construct in {unit} gives {name} a second meaning',
    hint: 'use another name in the construct',
  },
  namelist: {
    text: '{block} stays, because NAMELIST groups know two different members as {name}',
    hint: 'rename one of them, in the input files too',
  },
} satisfies Record<string, Message>;

export type MessageId = keyof typeof messages;

/** Why a block stays. Plain data. */
export interface Obstacle {
  id: MessageId;
  at: Position;
  data?: MessageData;
}

export const blockTitle = (name: string): string => (name ? `COMMON /${name}/` : 'blank COMMON');
