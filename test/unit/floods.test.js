import { expect, test } from 'vitest';
import { Transcript } from '../../src/terminal/transcript.ts';

const newTranscript = () => new Transcript({ size: { cols: 80, rows: 24 }, reply: () => {} });

// A terminal hands over 4,095 bytes at a time, so the lines of `yes` are all cut at the same place.
test('a flood goes back to plain lines, though each chunk ends between CR and LF', () => {
  const transcript = newTranscript();
  transcript.receive('y\r', 'stdout');
  transcript.frame();
  for (let count = 0; count < 5; count++) transcript.receive('\ny\r'.repeat(1365), 'stdout');
  expect(transcript.holdsOutput).toBe(false);
  expect(transcript.logs.output.from(0)).toBe(`y${'\ny'.repeat(5 * 1365)}`);
});

test('short painted lines are sorted before thousands of their rows are held, and none is lost', () => {
  const transcript = newTranscript();
  const line = '\x1b[2Ky\r\n';
  for (let count = 1; count <= 20; count++) {
    transcript.receive(line.repeat(500), 'stdout');
    expect(count * 500 - transcript.logs.output.length / 'y\n'.length).toBeLessThan(3000);
  }
  transcript.sortHeld();
  expect(transcript.logs.output.from(0)).toBe('y\n'.repeat(10_000));
});
