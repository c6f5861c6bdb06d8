import type { Decision } from '../decide/decision.js';
import { hasSettled, hasSettledAtLast, PRINTING } from '../decide/rest.js';
import type { Parts } from '../parts.js';
import { screenShotOf } from '../screenshot.js';
import { Stopwatch } from '../stopwatch.js';
import { BUSY_SCREEN_MS } from '../timing.js';
import type { Halt, StepLimit } from '../waits.js';

export interface ScreenWish {
  /** Takes out what may differ from run to run. */
  render(screen: string): string;
  accepts(rendered: string): boolean;
}

/** Waits until the screen has settled and is accepted. Gives the last rendering either way. */
export async function awaitSettledScreen(
  { transcript, observer, program, waits, options }: Parts,
  { render, accepts }: ScreenWish,
  limit: StepLimit | undefined,
): Promise<{ text: string; halt: Halt | undefined }> {
  const { screen } = transcript;
  let text = '';
  let version = -1;
  let sinceRendering = new Stopwatch();
  let askSinceChange = observer.watch();
  const look = (last: boolean): Decision => {
    if (screen && screen.version !== version) {
      if (!last && observer.quietFor < 1 && sinceRendering.read() < BUSY_SCREEN_MS) return { ...PRINTING, inMs: 1 };
      const rows = screenShotOf(screen.frame(), options.secrets).lines.map((line) => line.text.trimEnd());
      const rendered = render(rows.join('\n').trimEnd());
      if (rendered !== text) [text, askSinceChange, sinceRendering] = [rendered, observer.watch(), new Stopwatch()];
      version = screen.version;
    }
    if (!accepts(text) || (screen?.modes().synchronizing && !program.ended))
      return { why: 'the screen was not as expected', inMs: Infinity };
    return askSinceChange(transcript.holdsOutput ? () => PRINTING : last ? hasSettledAtLast : hasSettled);
  };
  const halt = await waits.until(look, { limit, tell: () => ({ purpose: 'for the screen to settle' }) });
  return { text, halt };
}
