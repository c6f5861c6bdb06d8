import { locate, type Problem } from '../scenario/source.js';
import { Secrets } from '../session/secrets.js';
import type { FileProblem } from './result.js';

const MOST_PROBLEMS = 100;
const LONGEST_LINE = 2000;

/** One file's problems as plain data, with the secrets that stand in that file masked. */
export function fileProblemsOf(problems: readonly Problem[]): FileProblem[] {
  const secrets = new Secrets(problems[0]?.at.source.secrets);
  const shown = problems.slice(0, MOST_PROBLEMS).map(({ message, at }): FileProblem => {
    const location = locate(at);
    const text = secrets.mask(location.text.slice(0, location.column + LONGEST_LINE));
    return {
      file: at.source.name,
      message: secrets.mask(message),
      location: at.source.text ? { ...location, text } : undefined,
    };
  });
  const [first] = shown;
  return first && problems.length > shown.length
    ? [...shown, { file: first.file, message: `and ${problems.length - shown.length} more` }]
    : shown;
}
