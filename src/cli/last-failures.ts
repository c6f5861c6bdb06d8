import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { hashOf } from '../runner/plan.js';
import type { Scenario } from '../scenario/model.js';
import { cacheFolder } from './cache-folder.js';

/** Which scenarios failed when they last ran from this folder. It lives in the user's cache, not in the project. */
export class LastFailures {
  readonly #path: string | undefined;
  readonly #failed = new Set<string>();
  readonly #failedNow = new Set<string>();
  #changed = false;

  constructor() {
    const folder = cacheFolder();
    this.#path = folder && join(folder, `failed-${hashOf(process.cwd())}`);
    try {
      if (this.#path && existsSync(this.#path)) this.#failed = new Set(readFileSync(this.#path, 'utf8').split('\n'));
    } catch {
      // Then nothing is remembered.
    }
  }

  has(scenario: Scenario): boolean {
    return this.#failed.has(keyOf(scenario));
  }

  /** Of several results for one scenario, any failure counts. */
  note(scenario: Scenario, failed: boolean): void {
    if (!failed && this.#failed.size === 0) return;
    const key = keyOf(scenario);
    this.#changed = true;
    if (failed) this.#failedNow.add(key);
    if (this.#failedNow.has(key)) this.#failed.add(key);
    else this.#failed.delete(key);
  }

  save(): void {
    if (!this.#path || !this.#changed) return;
    try {
      mkdirSync(dirname(this.#path), { recursive: true });
      if (this.#failed.size > 0) writeFileSync(this.#path, [...this.#failed].join('\n'));
      else rmSync(this.#path, { force: true });
    } catch {
      // A read-only home must not change a verdict.
    }
  }
}

/** Hashed, since a name may hold what should not be left on a disk. */
function keyOf({ at, name }: Scenario): string {
  return `${hashOf(resolve(at.source.name))}${hashOf(name)}`;
}
