import type { Captured, Scene } from './capture.js';
import type { RecordedInput } from './inputs.js';

const LONGEST_TEXT = 60;
const WORDED = /[\p{L}\p{N}]/u;

type IsLasting = (line: string) => boolean;

/** For each input, the prompt to wait for before it and the reply to expect after it. */
export function expectationsOf(
  inputs: RecordedInput[],
  { output, end }: Captured,
  isLasting: IsLasting,
): { prompt?: string; reply?: string }[] {
  // What was printed before each input, and after the last. It begins with the echo of a line's end, or of `^C`.
  const stretches = [...inputs.map(({ first }) => first), end].map((scene, index) => {
    const previous = inputs[index - 1];
    const printed = output.slice(previous?.last.offset, scene.offset);
    const own = printed.replace(previous?.written.command === undefined ? /^\^[@-_]/ : /^.*\n/, '');
    return { scene, printed: own, news: newsIn(own, scene, previous).filter(isLasting) };
  });
  const prompts = inputs.map(({ first }, index) => {
    const stretch = stretches[index];
    if (!stretch || inputs[index - 1]?.submits === false) return undefined;
    const atCursor = essence(first.beforeCursor ?? '');
    if (isLasting(atCursor) && stretch.printed.includes(atCursor)) return atCursor;
    // A menu has its question above its choices, and paints it again when it is answered.
    const later = output.slice(first.offset, stretches[index + 1]?.scene.offset);
    return (
      stretch.news.find((line) => later.includes(line)) ??
      stretch.news.findLast((line) => /[?:]$/.test(line)) ??
      stretch.news.at(-1)
    );
  });
  return inputs.map(({ submits }, index) => {
    const news = stretches[index + 1]?.news ?? [];
    const isLast = index === inputs.length - 1;
    const reply = isLast ? news.at(-1) : submits && news[0] !== prompts[index + 1] ? news[0] : undefined;
    return { prompt: prompts[index], reply };
  });
}

export function linesOf(text: string): string[] {
  return text.split('\n').filter((line) => line.trim() !== '');
}

/** The printed lines that stayed on the screen, unlike a spinner's, and are not old ones painted again. */
function newsIn(printed: string, now: Scene, input: RecordedInput | undefined): string[] {
  // A REPL may show a preview of its reply while a line is typed, so of that screen only the line itself is old.
  const typed = String(input?.written.command ?? '');
  const lastLines = linesOf(input?.last.screen ?? '').filter((line) => line.includes(typed));
  const firstLines = linesOf(input?.first.screen ?? '');
  const old = [...(typed ? firstLines : []), ...lastLines.filter((line) => !typed || !firstLines.includes(line))]
    .map(essence)
    .filter((line) => WORDED.test(line));
  const shown = linesOf(now.screen).map(essence);
  const count = (lines: string[], start: string): number => lines.filter((line) => line.startsWith(start)).length;
  const isRepainted = (line: string): boolean =>
    old.some((start) => line.startsWith(start) && count(shown, start) <= count(old, start));
  return linesOf(printed)
    .map(essence)
    .filter((line) => WORDED.test(line) && now.screen.includes(line) && !isRepainted(line));
}

/** The words of a line, without the marks, spinners and hints around them. */
function essence(line: string): string {
  const words = line.replace(/^[^\p{L}\p{N}"'[({<-]+(?=.*[\p{L}\p{N}])/u, '').replace(/(?<=[?:]) +[([].*[)\]]\W*$/, '');
  const shown = WORDED.test(words) ? words.replace(/[\s\u2500-\u259f]+$/, '').trim() : words.trimStart();
  return [...shown].slice(0, LONGEST_TEXT).join('');
}
