import type { Match, Verdict } from '../match/match.js';
import type { Key } from './keys.js';
import type { Problem, Span } from './source.js';

/** What every format is read into, and all that the runner knows. Times are milliseconds. */
export interface Scenario {
  name: string;
  description?: string | undefined;
  tags: string[];
  at: Span;
  /** The folder of `{{dir}}`, snapshots and `equals-file`. */
  dir: string;
  target: Target;
  steps: Step[];
  shouldHave: Check[];
  shouldLack: Check[];
  answers: Answer[];
  vars: Record<string, string>;
  /** Whether `{{…}}` means anything in this scenario's texts. */
  interpolate: boolean;
  secrets: string[];
  /** The reason, if it is skipped. */
  skip?: string | undefined;
  platforms?: string[] | undefined;
  requires: Task[];
  expectFailure?: string | undefined;
  allowFailure?: string | undefined;
  retries?: number | undefined;
  retryInterval: number;
  serial: boolean;
  /**
   * Scenarios with the same sequence build on each other. They run in order and in one shard, what one leaves running
   * lives until the last has ended, and an unmet `requires` skips the rest.
   */
  sequence?: object | undefined;
  /** What later scenarios of the sequence may review. */
  keeps?: 'stdout' | { file: string } | undefined;
  /** Instead of running a program, judge what earlier ones kept. */
  review?: Review | undefined;
  /** Why it fails without running, while the rest of its file runs. */
  defect?: Problem | undefined;
}

export interface Review {
  of: Scenario[];
  /** What is expected, for the failure's message. */
  description: string;
  judge(outputs: string[]): Verdict;
}

export interface Target {
  execute: string | string[];
  at: Span;
  preTasks: Task[];
  postTasks: Task[];
  taskTimeout: number;
  timeout: number;
  delay: number;
  exit: ExitRule;
  finish: 'eof' | 'exit' | 'stop';
  cwd?: string | undefined;
  files?: Record<string, string> | undefined;
  env: Record<string, string | null>;
  inheritEnv: boolean;
  size: Size;
  terminal: boolean;
  stdin?: string | undefined;
  maxOutput: number;
  /** The run lasts until every process has closed the output, not only until the program exits. */
  awaitWriters?: boolean | undefined;
  /** One result is made for each; `undefined` is this machine. */
  places: (Place | undefined)[];
}

export interface Size {
  cols: number;
  rows: number;
}

export interface Task {
  command: string;
  at: Span;
}

export interface ExitRule {
  /** Exit codes, signal names, `nonzero`, `positive`, `any signal` and `any`. */
  accepted: (number | string)[];
  at?: Span | undefined;
}

export type Place =
  | {
      kind: 'ssh';
      host: string;
      user?: string;
      port?: number;
      identityFile?: string;
      password?: string;
      options: string[];
    }
  | { kind: 'image' | 'container'; name: string; user?: string; engine?: string; options: string[] };

export interface Check extends Match {
  at?: Span | undefined;
}

export interface Mouse {
  action: 'left' | 'middle' | 'right' | 'up' | 'down';
  on: string | { row: number; col: number };
  times: number;
}

export type Action =
  | { kind: 'command' | 'send' | 'paste'; text: string }
  | { kind: 'keys'; keys: Key[]; names: string[] }
  | { kind: 'mouse'; mouse: Mouse }
  | { kind: 'resize'; size: Size }
  | { kind: 'signal'; signal: string };

export type Input = Action & { secret: boolean; now: boolean; at?: Span | undefined };

export interface Step {
  at: Span;
  waitFor: Check[];
  input?: Input | undefined;
  shouldHave: Check[];
  shouldLack: Check[];
  snapshot?: Snapshot | undefined;
  timeout?: number | undefined;
}

export interface Snapshot {
  name: string;
  /** Regexes for volatile text. */
  masks: string[];
  at: Span;
}

export interface Answer {
  on: Check;
  input: Input;
}

export function defaultTarget(execute: string | string[], at: Span): Target {
  return {
    execute,
    at,
    preTasks: [],
    postTasks: [],
    taskTimeout: 600_000,
    timeout: 60_000,
    delay: 0,
    exit: { accepted: [0] },
    finish: 'eof',
    env: {},
    inheritEnv: true,
    size: { cols: 80, rows: 24 },
    terminal: true,
    maxOutput: 64 * 2 ** 20,
    places: [undefined],
  };
}

export function defaultScenario(name: string, dir: string, target: Target): Scenario {
  return {
    name,
    tags: [],
    at: target.at,
    dir,
    target,
    steps: [],
    shouldHave: [],
    shouldLack: [],
    answers: [],
    vars: {},
    interpolate: true,
    secrets: [],
    requires: [],
    retryInterval: 0,
    serial: false,
  };
}

/** Every check of a scenario, wherever it stands. */
export function checksOf({ shouldHave, shouldLack, answers, steps }: Scenario): Check[] {
  const checks = [...shouldHave, ...shouldLack, ...answers.map(({ on }) => on)];
  for (const step of steps) checks.push(...step.waitFor, ...step.shouldHave, ...step.shouldLack);
  return checks;
}
