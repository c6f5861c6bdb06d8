import { test } from 'vitest';
import { passes } from '../support/cli.js';
import { describeWith, onUnix } from '../support/tools.js';

// docs/platforms.md describes both.
describeWith([onUnix, 'bash'], 'Ctrl+Z', () => {
  test.concurrent('does not stop a program that no shell could continue', () =>
    passes({
      execute: ['sh', '-c', 'printf "> "; read line; echo "<$line>"'],
      steps: [
        { 'wait-for': '> ', keys: 'Ctrl+Z' },
        { command: 'awake', 'should-have': '<awake>' },
      ],
    }));

  test.concurrent('stops one that was started from a shell', () =>
    passes({
      execute: 'bash --norc',
      steps: [
        { 'wait-for': 'bash', command: `sh -c 'echo $((6 * 7)); read line; echo "<$line>"'`, 'should-have': '42' },
        { keys: 'Ctrl+Z', 'should-have': 'Stopped' },
        { command: 'fg' },
        { command: 'awake', 'should-have': '<awake>' },
      ],
    }));
});
