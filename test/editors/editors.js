// Real line editors, and the ways of typing to them. The live tests and the recorder of fixtures both play these.

/** It stands in every line that is typed, and in no reply. */
export const MARKER = 'zebra';
const AGAIN = '4242';

const shell = {
  prompt: 'P> ',
  line: (comment) => `expr 40 + 2 # ${comment}`,
  block: `if true; then # ${MARKER}\nexpr 40 + 2 # ${MARKER}\nfi`,
  print: (text) => `printf '${text.replaceAll('\n', '\\n').replaceAll('\x1b', '\\033')}'`,
  files: { [`bin/${AGAIN}`]: `#!/bin/sh\necho ${AGAIN}\n` },
  env: { PS1: 'P> ', HISTFILE: '/dev/null', PATH: '{{tmp}}/bin:{{env.PATH}}' },
};
const python = {
  line: (comment) => `print(40 + 2) # ${comment}`,
  print: (text) => `print(end=${JSON.stringify(text)})`,
};

/**
 * `line` and `block` print 42, `print` prints a text exactly, and typing `4242` gives that back.
 * `firstLine` is the first line of the reply to `line`, and `again` that of the reply to `4242`.
 */
export const EDITORS = {
  bash: { ...shell, needs: ['bash'], execute: 'bash --norc' },
  python3: {
    ...python,
    needs: ['python3'],
    execute: 'python3 -q',
    prompt: '>>> ',
    block: `if 1: # ${MARKER}\n\tprint(40 + 2) # ${MARKER}\n`,
  },
  Node: {
    needs: [],
    execute: 'node',
    prompt: '> ',
    // Node shows the result as a preview while the line is typed.
    line: (comment) => `40 + 2 // ${comment}`,
    block: `{ // ${MARKER}\n40 + 2 // ${MARKER}\n}`,
    print: (text) => `void process.stdout.write(${JSON.stringify(text)})`,
    env: { NODE_REPL_HISTORY: '' },
  },
  IPython: {
    ...python,
    needs: ['/usr/bin/ipython3'],
    execute: '/usr/bin/ipython3 --no-banner --no-confirm-exit',
    prompt: 'In [',
    block: `if 1: # ${MARKER}\nprint(40 + 2) # ${MARKER}\n`,
    again: { regex: `^Out\\[\\d+\\]: ${AGAIN}$` },
  },
  irb: {
    needs: ['irb'],
    execute: 'irb',
    prompt: 'irb(main)',
    line: (comment) => `puts 40 + 2 # ${comment}`,
    block: `if true # ${MARKER}\nputs 40 + 2 # ${MARKER}\nend`,
    print: (text) => `print ${JSON.stringify(text)}`,
    again: { equals: `=> ${AGAIN}` },
  },
  fish: {
    ...shell,
    needs: ['fish'],
    // Without that folder fish starts to index every manual page.
    execute: `mkdir -p .local/share/fish/generated_completions; exec fish -C 'function fish_prompt; echo "P> "; end'`,
    block: `if true # ${MARKER}\nexpr 40 + 2 # ${MARKER}\nend`,
  },
  elvish: {
    ...shell,
    needs: ['elvish'],
    execute: 'elvish -rc rc.elv',
    block: `if $true { # ${MARKER}\nexpr 40 + 2 # ${MARKER}\n}`,
    print: (text) => `print ${JSON.stringify(text)}`,
    files: { ...shell.files, 'rc.elv': "set edit:prompt = { put 'P> ' }" },
  },
  mksh: {
    ...shell,
    needs: ['mksh'],
    execute: 'mksh',
    files: { ...shell.files, '.mkshrc': "PS1='P> '" },
    env: { ...shell.env, HISTFILE: null },
  },
  'zsh with syntax highlighting': {
    ...shell,
    needs: ['zsh', '/usr/share/zsh-syntax-highlighting'],
    execute: 'zsh',
    files: {
      ...shell.files,
      '.zshrc':
        "PS1='P> '; setopt interactive_comments; source /usr/share/zsh-syntax-highlighting/zsh-syntax-highlighting.zsh",
    },
  },
  'bash in tmux': {
    ...shell,
    needs: ['tmux', 'bash'],
    execute: `tmux -S socket -f tmux.conf new-session "env PS1='P> ' bash --norc"`,
    // A status line that changes by itself would be output in the middle of a reply.
    files: {
      ...shell.files,
      'tmux.conf': "set -g automatic-rename off; set -g status-right ''; set -g status-interval 0",
    },
  },
};

const ENTER = { keys: 'Enter' };

/** Each gives the steps that type one line. The last of them gets the checks. */
export const INPUTS = {
  plain: ({ line }) => [{ command: line(MARKER) }],
  wrapped: ({ line }) => [{ command: line(`${MARKER} is a word, `.repeat(9) + MARKER) }],
  wide: ({ line }) => [{ command: line(`${'日本語の'.repeat(12)} ${MARKER}`) }],
  'key by key': ({ line }) => [{ keys: [...line(MARKER), 'Enter'] }],
  sent: ({ line }) => [{ send: line(MARKER) }, ENTER],
  'sent with its Enter': ({ line }) => [{ send: `${line(MARKER)}\r` }],
  pasted: ({ line }) => [{ paste: line(MARKER) }, ENTER],
  edited: ({ line }) => [
    { send: line(`x ${MARKER}yy`) },
    { keys: ['Backspace', 'Backspace', ...Array(MARKER.length + 1).fill('Left')] },
    { send: 'in the middle' },
    ENTER,
  ],
  // A recalled line is the program's, so it has a word of its own, which only the reply to its Enter must lack.
  recalled: ({ line, prompt }) => [
    { command: line('okapi'), 'should-have': { regex: '^42$' } },
    { 'wait-for': prompt, keys: 'Up', 'should-have': 'okapi' },
    { ...ENTER, 'should-lack': 'okapi' },
  ],
  'multi-line': ({ block }) => [{ command: block, 'should-have': { regex: '^42$', count: 1 } }],
  'a reply equal to the input': ({ again = { equals: AGAIN } }) => [
    {
      command: AGAIN,
      'should-have': [
        { ...again, line: 1 },
        { text: AGAIN, count: 1 },
      ],
    },
  ],
};

export const PLACES = { top: '\x1b[H\x1b[2J', bottom: '.\n'.repeat(26) };

/** The steps that bring the prompt to this place, type this input, and check its reply. */
export function stepsFor(editor, input, place) {
  const steps = INPUTS[input](editor);
  const wholeReply = [
    { equals: '42', line: 1 },
    { regex: '^42$', count: 1 },
  ];
  steps[0] = { 'wait-for': editor.prompt, ...steps[0] };
  steps.push({ 'should-have': wholeReply, 'should-lack': MARKER, ...steps.pop() });
  return [{ 'wait-for': editor.prompt, command: editor.print(PLACES[place]) }, ...steps];
}

export function scenarioFor({ execute, env, files }, steps) {
  const home = { HOME: '{{tmp}}', TMPDIR: '{{tmp}}', XDG_RUNTIME_DIR: '{{tmp}}', LANG: 'C.UTF-8' };
  return {
    target: { execute, files: { ...files }, env: { ...home, ...env }, timeout: 170, expectedExitCode: 'any' },
    'should-echo': steps,
    'should-lack': MARKER,
  };
}
