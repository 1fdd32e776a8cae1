export { Scratch, settingsIn, type Setting, type Tenant } from './scratch';
export { Sequences, type Taken } from './sequences';
export { summariseReach, type UnitReach } from './summary';
export { Walks, type Evidence, type Stretch, type WalkKind } from './walks';
