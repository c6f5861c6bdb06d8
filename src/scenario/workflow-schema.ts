import * as z from 'zod/mini';
import { conflictInMatch, matches, matchFields, needle } from './match-schema.js';
import {
  described,
  env,
  execute,
  exitCodes,
  oneOrList,
  rule,
  text,
  timeLimit,
  wholeNumber,
  word,
} from './schema-parts.js';

const globs = oneOrList(
  word.check(
    rule((glob) => {
      if (glob.startsWith('!')) return 'cannot begin with "!"; list the exceptions under "ignore"';
      return (
        /^[/\\]|^[a-z]:|(^|[/\\])\.\.($|[/\\])/i.test(glob) && "is not a relative path inside the program's folder"
      );
    }),
  ),
);

export const changes = z.strictObject({
  created: described(globs, 'Globs of the files that are new.'),
  modified: described(globs, 'Globs of the files whose content differs.'),
  deleted: described(globs, 'Globs of the files that are gone.'),
  ignore: described(globs, 'Globs of the files that may change or not.'),
});

const variableOr = (form: RegExp, complaint: string): typeof text =>
  text.check(rule((value) => !form.test(value) && !value.includes('{{') && complaint));

const readiness = z
  .strictObject({
    ...matchFields.shape,
    port: described(
      z.union([
        wholeNumber(1, 65535),
        variableOr(/^\d{1,5}$/, 'must be a number, or a variable such as "{{port.api}}"'),
      ]),
      'This port on loopback takes connections.',
    ),
    url: described(
      variableOr(/^https?:\/\/\S/, 'must begin with http:// or https://'),
      'A GET of this URL has a status below 400.',
    ),
  })
  .check(
    rule((value) => {
      const key = (['port', 'url'] as const).find((name) => value[name] !== undefined);
      return key
        ? Object.keys(value).length > 1 && `has "${key}", so it can have no other key`
        : conflictInMatch(value);
    }),
  );

export const service = z
  .strictObject({
    execute: described(execute, 'Required. As in `target`.'),
    ready: described(
      z.union([needle, readiness]),
      'What shows that it has started: a match in its output, `{ "port" }` on loopback, or `{ "url" }`. Without it nothing is waited for.',
    ),
    timeout: described(timeLimit, 'The limit for that wait. Default 60.'),
    env: described(env, "Environment variables on top of the target's."),
    cwd: described(word, "Its folder, relative to the target's."),
    'should-lack': described(matches, 'Matches that must not appear in its output.'),
    expectedExitCode: described(
      exitCodes,
      'Lets it end by itself, with this code. Otherwise an early end fails the scenario.',
    ),
  })
  .check(rule((value) => value.execute === undefined && 'needs "execute"'));

export const services = z.record(text, service).check(
  rule((named) => {
    const malformed = Object.keys(named).find((name) => !/^\p{L}[\p{L}\p{N}_.-]*$/u.test(name));
    return (
      malformed !== undefined &&
      `has ${JSON.stringify(malformed)}; a name begins with a letter, and has only letters, digits, "_", "." and "-"`
    );
  }),
);

export type ServiceValue = z.infer<typeof service>;
export type ChangesValue = z.infer<typeof changes>;
