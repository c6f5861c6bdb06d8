// The same questions in four prompt libraries: questions.js LIBRARY text|masked|leak|menu|confirm|several
import { setTimeout as work } from 'node:timers/promises';

const CHOICES = ['React', 'Vue', 'Elm'];
const complaintAbout = (text) => (/^[a-z]+$/.test(text) ? undefined : 'Only letters');

const LIBRARIES = {
  async Inquirer() {
    const { confirm, input, password, select } = await import('@inquirer/prompts');
    return {
      text: (message) => input({ message, validate: (text) => complaintAbout(text) ?? true }),
      masked: (message) => password({ message, mask: true }),
      menu: (message) => select({ message, choices: CHOICES }),
      confirm: (message) => confirm({ message }),
    };
  },

  async clack() {
    const { confirm, password, select, text } = await import('@clack/prompts');
    return {
      text: (message) => text({ message, validate: complaintAbout }),
      masked: (message) => password({ message }),
      menu: (message) => select({ message, options: CHOICES.map((value) => ({ value })) }),
      confirm: (message) => confirm({ message }),
    };
  },

  async enquirer() {
    const { Confirm, Input, Password, Select } = (await import('enquirer')).default;
    return {
      text: (message) => new Input({ message, validate: (text) => complaintAbout(text) ?? true }).run(),
      masked: (message) => new Password({ message }).run(),
      menu: (message) => new Select({ message, choices: [...CHOICES] }).run(),
      confirm: (message) => new Confirm({ message }).run(),
    };
  },

  async Ink() {
    const { render, Text, useInput } = await import('ink');
    const { createElement, useReducer } = await import('react');
    // `onKey` gives the answer once there is one.
    const ask = (show, onKey) =>
      new Promise((resolve) => {
        const Question = () => {
          const [, repaint] = useReducer((count) => count + 1, 0);
          useInput((typed, key) => {
            const answer = onKey(typed, key);
            if (answer === undefined) return repaint();
            app.unmount();
            resolve(answer);
          });
          return createElement(Text, null, show());
        };
        const app = render(createElement(Question));
      });
    const field = (message, shown) => {
      let [text, complaint] = ['', undefined];
      return ask(
        () => [`${message}: ${shown(text)}`, ...(complaint ? [complaint] : [])].join('\n'),
        (typed, key) => {
          complaint = key.return ? complaintAbout(text) : undefined;
          if (key.return) return complaint ? undefined : text;
          text = key.backspace || key.delete ? text.slice(0, -1) : text + typed;
        },
      );
    };
    let chosen = 0;
    return {
      text: (message) => field(message, (text) => text),
      masked: (message) => field(message, (text) => '*'.repeat(text.length)),
      menu: (message) =>
        ask(
          () => [message, ...CHOICES.map((choice, index) => `${index === chosen ? '>' : ' '} ${choice}`)].join('\n'),
          (_, key) => (key.return ? CHOICES[chosen] : void chosen++),
        ),
      confirm: (message) =>
        ask(
          () => `${message} (y/n)`,
          (typed) => typed === 'y',
        ),
    };
  },
};

const [library, asks] = process.argv.slice(2);
const ask = await LIBRARIES[library]();
const QUESTIONS = {
  text: [['text', 'Name']],
  masked: [['masked', 'Token']],
  leak: [['masked', 'Token']],
  menu: [['menu', 'Framework']],
  confirm: [['confirm', 'Sure?']],
  several: [
    ['text', 'Name'],
    ['masked', 'Token'],
    ['confirm', 'Sure?'],
    ['confirm', 'Sure?'],
    ['text', 'Last'],
  ],
};
const answers = [];
for (const [kind, message] of QUESTIONS[asks]) {
  if (answers.length > 0) await work(600);
  answers.push(await ask[kind](message));
}
console.log(asks === 'leak' ? answers[0] : `Got ${answers.join().toUpperCase()}`);
