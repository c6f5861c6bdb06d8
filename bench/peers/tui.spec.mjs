import { expect, test } from '@microsoft/tui-test';

test.use({ program: { file: process.env.PROGRAM } });

test('dialogue', async ({ terminal }) => {
  await expect(terminal.getByText('ready>')).toBeVisible();
  for (let step = 0; step < Number(process.env.STEPS); step++) {
    terminal.submit(`m${step}`);
    await expect(terminal.getByText(`got:m${step}.`)).toBeVisible();
  }
});
