/// <reference lib="esnext.disposable" preserve="true" />
import type { ScenarioValue, TargetValue } from '../scenario/schema.js';

/** A scenario as a file would hold it. */
export type Scenario = ScenarioValue & { target: TargetValue & { execute: Command } };

/** A string for the platform's shell, or an argument list that is run with no shell. */
export type Command = string | string[];

/** Seconds, or a text such as `'500ms'`. */
export type Time = number | string;

type Amount = number | { min?: number; max?: number };
type Colour = string | number;

export interface MatchObject {
  text?: string;
  regex?: string | RegExp;
  equals?: string;
  equalsFile?: string;
  lineCount?: Amount;
  json?: Record<string, unknown>;
  xml?: Record<string, string>;
  /** Your own test of the text. */
  satisfies?: Predicate;
  in?: 'output' | 'screen' | 'raw' | 'stdout' | 'stderr';
  file?: string;
  ignoreCase?: boolean;
  ignoreWhitespace?: boolean;
  count?: Amount;
  line?: number;
  style?: {
    fg?: Colour;
    bg?: Colour;
    bold?: boolean;
    dim?: boolean;
    italic?: boolean;
    underline?: boolean;
    inverse?: boolean;
  };
}

/** It holds if it returns something truthy other than an Error. If it throws, that is the failure's reason. */
export type Predicate = (text: string) => unknown;
export type Match = string | RegExp | Predicate | MatchObject;

/** The named groups of the regexes that matched. */
export type Groups = Record<string, string>;

export interface WaitOptions {
  /** Default: what remains of the session's `timeout`. */
  timeout?: Time;
}

export interface InputOptions extends WaitOptions {
  secret?: boolean;
  when?: 'ready' | 'now';
}

export interface Size {
  cols: number;
  rows: number;
}

export interface Mouse {
  click?: string | { row: number; col: number };
  scroll?: 'up' | 'down';
  text?: string;
  row?: number;
  col?: number;
  button?: 'left' | 'middle' | 'right';
  times?: number;
}

export type Input = Omit<InputOptions, 'timeout'> &
  (
    | { command: string }
    | { send: string }
    | { paste: string }
    | { keys: string | string[] }
    | { mouse: Mouse }
    | { resize: Size }
    | { signal: string }
  );

/** `tmp` is the fresh folder behind `{{tmp}}`. */
export type Hook = (context: { readonly tmp: string }) => unknown;

/** The keys of a scenario's `target`, and a few that only code can have. */
export interface Options {
  cwd?: string;
  env?: Record<string, string | number | boolean | null | undefined>;
  inheritEnv?: boolean;
  files?: Record<string, string>;
  size?: Partial<Size>;
  /** Default: `true` for `launch`, `false` for `run`. */
  terminal?: boolean;
  stdin?: string;
  timeout?: Time;
  maxOutput?: number | string;
  /** Unlike in a scenario, the exit is only checked if this is given. */
  expectedExitCode?: number | string | (number | string)[];
  finish?: 'eof' | 'exit' | 'stop';
  shouldEchoDelay?: Time;
  preTasks?: string | string[];
  postTasks?: string | string[];
  taskTimeout?: Time;
  on?: Exclude<TargetValue['on'], unknown[]>;
  vars?: Record<string, string | number | boolean>;
  secrets?: string | string[];
  answers?: (Input & { on: Match })[];
  /** Runs after `files` are written, before the pre-tasks. */
  before?: Hook;
  /** Runs after the post-tasks, also after a failure. */
  after?: Hook;
  /** Prints the dialogue on stderr as it happens, or hands each line to a function. */
  debug?: boolean | ((line: string) => void);
}

export interface FinishOptions extends WaitOptions {
  /** Judged over the whole run, at its end. */
  shouldHave?: Match | Match[];
  shouldLack?: Match | Match[];
}

export interface Outcome extends AsyncDisposable {
  /** Null after a signal. */
  readonly exitCode: number | null;
  readonly signal: string | null;
  /** Untouched. On a terminal everything is in `stdout`. */
  readonly stdout: string;
  readonly stderr: string;
  /** Both streams as plain text: no escapes, no echo, LF line ends. */
  readonly output: string;
  /** The last screen; empty on pipes. */
  readonly screen: string;
  /** The command lines of the processes that had to be killed. */
  readonly killed: readonly string[];
  /** It stays until this is disposed of or the process exits. */
  readonly tmp: string;
  /** Throws unless all hold, over the whole run or in a file. */
  expect(match: Match | Match[]): Groups;
  /** Throws if any holds. */
  expectNot(match: Match | Match[]): void;
}

export interface SessionEvents {
  /** The `output` view as it grows. */
  output: (text: string) => void;
  /** Each chunk, untouched. */
  data: (text: string, stream: 'stdout' | 'stderr') => void;
}

export interface Session extends AsyncDisposable {
  readonly pid: number;
  readonly tmp: string;
  /** What a person sees now; empty on pipes. */
  readonly screen: string;
  /** All that was printed so far, with no escapes and no echo. */
  readonly output: string;
  readonly raw: string;
  /** Types the text, then Enter. Like every input, it waits until the program reads. */
  command(text: string, options?: InputOptions): Promise<void>;
  send(text: string, options?: InputOptions): Promise<void>;
  paste(text: string, options?: InputOptions): Promise<void>;
  keys(names: string | string[], options?: InputOptions): Promise<void>;
  mouse(action: Mouse, options?: InputOptions): Promise<void>;
  resize(size: Size, options?: InputOptions): Promise<void>;
  signal(name: string, options?: WaitOptions): Promise<void>;
  /** Waits for a match in what came since the most recent input. */
  waitFor(match: Match | Match[], options?: WaitOptions): Promise<Groups>;
  /** Waits for a match in what came after the most recent input and the previous match. */
  expect(match: Match | Match[], options?: WaitOptions): Promise<Groups>;
  /** Must not appear from the most recent input until the next. On the screen: waits until it is gone. */
  expectNot(match: Match | Match[], options?: WaitOptions): Promise<void>;
  /** Waits until the screen has settled and gives it, for a test framework's own snapshots. */
  settledScreen(options?: WaitOptions): Promise<string>;
  /** Answers this prompt each time it appears. A string is a `command`. */
  answer(on: Match, input: string | Input): void;
  /** Returns the function that ends the subscription. */
  on<Event extends keyof SessionEvents>(event: Event, listener: SessionEvents[Event]): () => void;
  /** Ends the program as the `finish` option says, and cleans up. */
  finish(options?: FinishOptions): Promise<Outcome>;
  /** Stops a program that would never end, once `shouldHave` holds, and cleans up. */
  stop(options?: FinishOptions): Promise<Outcome>;
}

export interface DefinedCommand {
  /** A string is added for the shell; the items of a list stay single arguments. */
  launch(args?: Command, options?: Options): Promise<Session>;
  run(args?: Command, options?: Options & FinishOptions): Promise<Outcome>;
}

export interface ScenarioOptions {
  cwd?: string;
  vars?: Record<string, string>;
  updateSnapshots?: boolean;
  signal?: AbortSignal;
}
