import { buildCheck, buildEach, buildInput, buildStep, listOf, timeOf } from './build-step.js';
import {
  type Answer,
  defaultScenario,
  defaultTarget,
  type Input,
  type Scenario,
  type Target,
  type Task,
} from './model.js';
import { placeOf } from './place.js';
import { parseSize } from './quantities.js';
import type { ScenarioValue, TargetValue } from './schema.js';
import { signalName } from './schema-parts.js';
import { secretNameOf } from './secret-names.js';
import { childOf, type Tree } from './tree.js';

export interface Origin {
  /** For a scenario that names itself no other way. */
  name: string;
  dir: string;
}

/** Turns a validated value into the model, with defaults filled in and each part's place attached. */
export function buildScenario(value: ScenarioValue, tree: Tree, origin: Origin): Scenario {
  const target = buildTarget(value.target ?? {}, childOf(tree, 'target') ?? tree);
  return {
    ...defaultScenario(value.name ?? origin.name, origin.dir, target),
    at: tree,
    description: value.description,
    tags: listOf(value.tags),
    steps: buildEach(value['should-echo'], tree, 'should-echo', buildStep),
    shouldHave: buildEach(value['should-have'], tree, 'should-have', buildCheck),
    shouldLack: buildEach(value['should-lack'], tree, 'should-lack', buildCheck),
    answers: buildEach(value.answers, tree, 'answers', buildAnswer),
    vars: Object.fromEntries(Object.entries(value.vars ?? {}).map(([name, content]) => [name, String(content)])),
    secrets: listOf(value.secrets).map(secretNameOf),
    skip: reasonOf(value.skip, 'skipped by the scenario'),
    platforms: value.platforms === undefined ? undefined : listOf(value.platforms),
    requires: buildEach(value.requires, tree, 'requires', buildTask),
    expectFailure: reasonOf(value['expect-failure'], 'a known bug'),
    allowFailure: reasonOf(value['allow-failure'], 'allowed by the scenario'),
    retries: value.retries,
    retryInterval: timeOf(value['retry-interval']) ?? 0,
    serial: value.serial ?? false,
  };
}

function buildAnswer(value: Exclude<NonNullable<ScenarioValue['answers']>, unknown[]>, at: Tree): Answer {
  return { on: buildCheck(value.on, childOf(at, 'on') ?? at), input: buildInput(value, at) as Input };
}

function buildTarget(value: TargetValue, tree: Tree): Target {
  const target = defaultTarget(value.execute ?? '', childOf(tree, 'execute') ?? tree);
  const accepted = listOf(value.expectedExitCode ?? 0).map((code) =>
    typeof code === 'string' && /\D/.test(code) ? (signalName(code) ?? code) : Number(code),
  );
  const env = Object.entries(value.env ?? {}).map(([name, content]) => [
    name,
    content === null ? null : String(content),
  ]);
  return {
    ...target,
    preTasks: buildEach(value['pre-tasks'], tree, 'pre-tasks', buildTask),
    postTasks: buildEach(value['post-tasks'], tree, 'post-tasks', buildTask),
    taskTimeout: timeOf(value['task-timeout']) ?? target.taskTimeout,
    timeout: timeOf(value.timeout) ?? target.timeout,
    delay: timeOf(value['should-echo-delay']) ?? target.delay,
    exit: { accepted, at: childOf(tree, 'expectedExitCode') },
    finish: value.finish ?? target.finish,
    cwd: value.cwd,
    files: value.files,
    env: Object.fromEntries(env),
    inheritEnv: value['inherit-env'] ?? target.inheritEnv,
    size: { cols: value.size?.cols ?? target.size.cols, rows: value.size?.rows ?? target.size.rows },
    terminal: value.terminal ?? target.terminal,
    stdin: value.stdin,
    maxOutput: parseSize(value['max-output'] ?? '') ?? target.maxOutput,
    places: listOf(value.on ?? 'local').map((place) => (place === 'local' ? undefined : placeOf(place))),
  };
}

function buildTask(command: string, at: Tree): Task {
  return { command, at };
}

function reasonOf(value: boolean | string | undefined, standard: string): string | undefined {
  return value === true ? standard : value || undefined;
}
