import { readFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { compileRegex } from '../match/search.js';
import { decode } from '../scenario/decode.js';
import type { Scenario, Snapshot } from '../scenario/model.js';
import { locate, type Source } from '../scenario/source.js';
import { FailureError } from '../session/failure.js';
import { withinBudget } from '../session/regex-budget.js';
import type { Session } from '../session/session.js';
import type { StepLimit } from '../session/waits.js';
import type { Workspace } from './workspace.js';
import { writeWhole } from './write-file.js';

export interface SnapshotContext {
  scenario: Scenario;
  workspace: Workspace;
  /** Path to text, for all that this run has stored; undefined if nothing may be written. */
  updates: Map<string, string> | undefined;
}

/** Compares the settled screen with its file. Returns the file's path if it had to be written. */
export async function checkSnapshot(
  session: Session,
  snapshot: Snapshot,
  context: SnapshotContext,
  limit?: StepLimit,
): Promise<string | undefined> {
  const { scenario, workspace, updates } = context;
  const path = join(
    scenario.dir,
    `${basename(scenario.at.source.name).replace(/[<>:"|?*]/g, '_')}.snapshots`,
    `${snapshot.name}.txt`,
  );
  const shownPath = relative('.', path);
  const stored = readSnapshot(path);
  // Two steps that share a snapshot must agree, or an update would leave one of them failing.
  const expected = updates ? updates.get(path) : stored;
  const sharer = noteUse(snapshot, scenario.at.source);
  const masks = snapshot.masks.map((mask) => compileRegex(workspace.variables.regex(mask, snapshot.at)));
  const render = (screen: string): string => withoutVolatile(screen, masks, workspace.temporaryPath);
  const { text, halt } = await session.settledScreen(
    { render, accepts: (screen) => expected === undefined || screen === expected },
    limit,
  );
  if (halt) {
    const message = expected === undefined ? 'the screen did not settle' : `the screen differs from ${shownPath}`;
    const failure = session.failure('snapshot', message, snapshot.at, halt);
    const differs = failure.message === message && expected !== undefined;
    if (!differs) throw new FailureError(failure);
    const notes = [...failure.notes, adviceOnDifference(sharer, updates !== undefined)];
    throw new FailureError({ ...failure, notes, compared: { expected, actual: text } });
  }
  if (!updates && stored === undefined) {
    const failure = session.failure('snapshot', `the snapshot ${shownPath} does not exist`, snapshot.at);
    throw new FailureError({ ...failure, notes: ['If this screen is right, store it with --update-snapshots (-u).'] });
  }
  updates?.set(path, text);
  if (text === stored) return undefined;
  try {
    writeWhole(path, `${text}\n`);
  } catch (error) {
    throw new FailureError(
      session.failure('snapshot', `the snapshot cannot be written: ${(error as Error).message}`, snapshot.at),
    );
  }
  return shownPath;
}

const firstUses = new WeakMap<Source, Map<string, Snapshot>>();

/** Gives the other step of this file that has used the same name before, if there is one. */
function noteUse(snapshot: Snapshot, file: Source): Snapshot | undefined {
  const byName = firstUses.get(file) ?? new Map<string, Snapshot>();
  const first = byName.get(snapshot.name) ?? snapshot;
  firstUses.set(file, byName.set(snapshot.name, first));
  return first === snapshot ? undefined : first;
}

function adviceOnDifference(sharer: Snapshot | undefined, updating: boolean): string {
  const update = 'If the new screen is right, store it with --update-snapshots (-u).';
  if (sharer) {
    const shared = `The snapshot at line ${locate(sharer.at).line} has the same name, so they share one file; if their screens should differ, rename one.`;
    return updating ? shared : `${shared} ${update}`;
  }
  return updating ? 'This step stored another screen earlier in this run; "mask" hides what varies.' : update;
}

function withoutVolatile(screen: string, masks: RegExp[], temporaryPath: string | undefined): string {
  const stable = temporaryPath ? screen.replaceAll(temporaryPath, '{{tmp}}') : screen;
  const mask = (): string =>
    masks.reduce((text, pattern) => text.replace(pattern, (found) => found && '<masked>'), stable);
  return (masks.length > 0 ? withinBudget(stable.length, mask) : stable).trimEnd();
}

/** Editors and git change line ends and trailing blanks, which a screen does not show. */
function readSnapshot(path: string): string | undefined {
  try {
    return decode(readFileSync(path))
      .text.replace(/[ \t]*\r?\n/g, '\n')
      .trimEnd();
  } catch {
    return undefined;
  }
}
