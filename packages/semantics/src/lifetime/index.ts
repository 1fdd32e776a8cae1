export * from './duration';
export * from './first-read';
export * from './lifetimes';
export * from './uses';
