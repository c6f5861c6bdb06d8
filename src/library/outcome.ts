import { readLocalFile } from '../process/local-site.js';
import { FailureError } from '../session/failure.js';
import { judgeContent } from '../session/file-checks.js';
import { capture } from '../session/session.js';
import { judgeSince, START } from '../session/views.js';
import { checksFrom, onlyKeys } from './arguments.js';
import { CallSite } from './call-site.js';
import type { Lifetime } from './lifetime.js';
import type { Groups, Match, Outcome } from './types.js';

export class FinishedRun implements Outcome {
  readonly exitCode: number | null;
  readonly signal: string | null;
  readonly stdout: string;
  readonly stderr: string;
  readonly output: string;
  readonly killed: readonly string[];
  readonly #lifetime: Lifetime;

  constructor(lifetime: Lifetime) {
    const { program, transcript } = lifetime.session.connection;
    const { logs, screen } = transcript;
    this.#lifetime = lifetime;
    this.exitCode = program.exit?.code ?? null;
    this.signal = program.exit?.signal ?? null;
    this.stdout = logs[screen ? 'raw' : 'raw-stdout'].from(0);
    this.stderr = logs['raw-stderr'].from(0);
    this.output = logs.output.from(0);
    this.killed = lifetime.killed;
  }

  get screen(): string {
    return this.#lifetime.session.explainer.frame?.text ?? '';
  }

  get tmp(): string {
    return this.#lifetime.tmp;
  }

  expect(match: Match | Match[], excess?: never): Groups {
    onlyKeys<object>(excess, []);
    return this.#judge(match, true, new CallSite(this.expect));
  }

  expectNot(match: Match | Match[], excess?: never): void {
    onlyKeys<object>(excess, []);
    this.#judge(match, false, new CallSite(this.expectNot));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#lifetime.workspace.close();
  }

  #judge(match: Match | Match[], mustHold: boolean, site: CallSite): Groups {
    const { session, workspace, scenario, secrets } = this.#lifetime;
    const { transcript, options } = session.connection;
    const groups: Groups = {};
    try {
      for (const check of checksFrom(match, scenario.target.terminal).map((written) => workspace.check(written))) {
        if (check.file !== undefined && options.site.remote)
          throw new TypeError('the files at another place are gone by now; check them with `shouldHave`');
        const verdict =
          check.file === undefined
            ? judgeSince(check, transcript, START, session.explainer.lastFrame)
            : judgeContent(check, readLocalFile(check.file, options.launch.cwd));
        const failure = session.explainer.unless(mustHold, check, verdict, START);
        if (failure) throw new FailureError(failure);
        capture(verdict, groups);
      }
    } catch (error) {
      throw site.blame(error, secrets);
    }
    return groups;
  }
}
