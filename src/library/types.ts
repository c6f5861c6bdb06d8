/// <reference lib="esnext.disposable" preserve="true" />

export type * from './types/inputs.js';
export type * from './types/matches.js';
export type * from './types/options.js';
export type * from './types/programs.js';
