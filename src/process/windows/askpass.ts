// What ssh runs on Windows to get a password, built as a script of its own. remote/ssh-password.ts sets its variables.
import { writeSync } from 'node:fs';

const { SHELLANDTEST_SSH_PASSWORD: password, SHELLANDTEST_SSH_PROMPTS: allowed = '[]' } = process.env;
const prompt = process.argv.slice(2).join(' ');
const starts: string[] = JSON.parse(allowed);

// cmd.exe passes on only the first line of the question about an unknown host key.
if (/authenticity|yes\/no/.test(prompt)) writeSync(1, 'no\n');
else if (starts.some((start) => prompt.startsWith(start))) writeSync(1, `${password}\n`);
else process.exitCode = 1;
