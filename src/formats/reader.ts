import type { Scenario } from '../scenario/model.js';
import type { Problem, Source } from '../scenario/source.js';
import type { Tree } from '../scenario/tree.js';

export const FORMATS = ['shellandtest', 'markdown', 'commander', 'should', 'acceptpy'] as const;
export type Format = (typeof FORMATS)[number];

/** A file, a URL's content or stdin, decoded. */
export interface Document {
  source: Source;
  /** The last part of its name. */
  fileName: string;
  dir: string;
}

/** The command line's say in how files are read. */
export interface ReadOptions {
  /** The folder that scenarios run in. */
  cwd: string;
  format?: Format | undefined;
  /** Shared defaults, under the format that they are written for. */
  config?: { format: Format; tree: Tree } | undefined;
  /** It was found in the current folder, not named with `--config`, so a file that it does not fit gets no warning. */
  configWasFound?: boolean | undefined;
  /** A command to put in front of each program. */
  launcher?: string | undefined;
  /** In the order given. */
  vars?: [name: string, value: string][] | undefined;
  should?: ShouldOptions | undefined;
}

export interface ShouldOptions {
  cd?: string | undefined;
  cdSame?: boolean | undefined;
  extra?: string[] | undefined;
  modifiers?: string[] | undefined;
  failA?: boolean | undefined;
  noA?: boolean | undefined;
  noF?: boolean | undefined;
  onlyA?: boolean | undefined;
  onlyF?: boolean | undefined;
}

export interface Findings {
  /** With any of these, nothing in the file runs. */
  problems: Problem[];
  warnings: Problem[];
}

export type Reader = (document: Document, options: ReadOptions, findings: Findings) => Scenario[];
