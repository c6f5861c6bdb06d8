import { expect, test } from 'vitest';
import { stackTraceIn } from '../../src/match/stack-traces.js';

test.each([
  ['Python', 'Name: ^CTraceback (most recent call last):\n  File "x.py", line 1, in <module>'],
  ['Node', 'Error: x\n    at main (/app/cli.js:3:9)'],
  ['Node', 'Error: x\n    at file:///app/cli.js:3:9 {'],
  ['Go', 'panic: x\n\ngoroutine 1 [running]:\nmain.main()'],
  ['Rust', "thread 'main' panicked at src/main.rs:2:5:"],
  ['Java', 'Exception in thread "main" java.lang.Error\n\tat com.shop.Main.main(Main.java:5)'],
  ['Ruby', "x.rb:1:in `gets': Interrupt\n\tfrom x.rb:1:in `<main>'"],
  [undefined, 'KeyboardInterrupt\n>>> '],
  [undefined, 'Cancelled\n  at 12:30:45\nat step 3'],
])('%s: %j', (language, text) => expect(stackTraceIn(text)?.language).toBe(language));
