// One wizard in each of four prompt libraries, and the ways of answering it.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MARKER } from './editors.js';

const PROGRAMS = fileURLToPath(new URL('../programs', import.meta.url));

/** `quotesAnswer`: the finished question is painted anew with its answer, which makes that the program's output. */
export const LIBRARIES = {
  Inquirer: { quotesAnswer: true, yes: { command: 'y' } },
  clack: { quotesAnswer: false, yes: { keys: 'y' } },
  enquirer: { quotesAnswer: true, yes: { keys: 'y' } },
  Ink: { quotesAnswer: false, yes: { keys: 'y' } },
};

const TYPING = {
  'as a command': (text) => [{ command: text }],
  'key by key': (text) => [{ keys: [...text, 'Enter'] }],
  sent: (text) => [{ send: text }, { keys: 'Enter' }],
};

const once = (text) => ({ text, count: 1 });
const withChecks = (steps, prompt, checks) =>
  steps.map((step, index) => ({
    ...(index === 0 && { 'wait-for': prompt }),
    ...step,
    ...(index === steps.length - 1 && checks),
  }));

/** Each is the program's argument, the scenario's parts and, if it must fail, the failure's message. */
export function dialoguesFor({ quotesAnswer, yes }) {
  const typed = Object.entries(TYPING).flatMap(([how, type]) => [
    {
      name: `text ${how}`,
      asks: 'text',
      steps: withChecks(type(MARKER), 'Name', {
        'should-have': [once('Got ZEBRA'), { text: MARKER, count: quotesAnswer ? 1 : 0 }],
      }),
      lack: quotesAnswer ? undefined : MARKER,
    },
    {
      name: `masked ${how}`,
      asks: 'masked',
      steps: withChecks(type(MARKER), 'Token', { 'should-have': once('Got ZEBRA') }),
      lack: MARKER,
    },
    {
      name: `masked ${how}, then printed`,
      asks: 'leak',
      steps: withChecks(type(MARKER), 'Token', { 'should-lack': MARKER }),
      failure: `"${MARKER}" appeared, but should not`,
    },
  ]);
  return [
    ...typed,
    {
      name: 'text, of which only the echo matches',
      asks: 'text',
      // The short limit begins once the echo is there, so it does not depend on how fast the program starts.
      steps: [
        { 'wait-for': 'Name', send: MARKER, 'should-have': { text: MARKER, in: 'screen' } },
        { 'wait-for': MARKER, timeout: 0.5 },
      ],
      failure: `"${MARKER}" did not appear`,
    },
    {
      name: 'menu',
      asks: 'menu',
      steps: [
        { 'wait-for': 'Elm', keys: 'Down', 'should-have': 'Vue' },
        { keys: 'Enter', 'should-have': once('Got VUE'), 'should-lack': 'Elm' },
      ],
    },
    { name: 'confirm', asks: 'confirm', steps: [{ 'wait-for': 'Sure', ...yes, 'should-have': once('Got TRUE') }] },
    {
      name: 'asked again',
      asks: 'text',
      steps: [
        { 'wait-for': 'Name', command: 'okapi1', 'should-have': 'Only letters', 'should-lack': 'okapi' },
        { command: '2', 'should-have': 'Only letters', 'should-lack': 'okapi' },
        { keys: ['Backspace', 'Backspace'], 'should-lack': 'okapi' },
        { keys: 'Enter', 'should-have': once('Got OKAPI') },
      ],
    },
    {
      name: 'answers, each once, though the next question is slow to come',
      asks: 'several',
      answers: [
        { on: 'Name', command: MARKER },
        { on: 'Token', command: 'okapi' },
        { on: 'Sure', ...yes },
        { on: 'Last', command: 'end' },
      ],
      have: 'Got ZEBRA,OKAPI,TRUE,TRUE,END',
    },
  ];
}

export function scenarioFor(library, { asks, steps, answers, have, lack }) {
  return {
    target: {
      execute: [process.execPath, join(PROGRAMS, 'questions.js'), library, asks],
      finish: 'exit',
      timeout: 170,
    },
    'should-echo': steps,
    answers,
    'should-have': have,
    'should-lack': lack,
  };
}
