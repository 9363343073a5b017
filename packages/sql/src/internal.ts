// For the other Featureloom packages, which pin this one's exact version. Not a public API.
export type * from './dialect.js';
export type * from './session.js';
export type * from './source.js';
