import { setTimeout as work } from 'node:timers/promises';

const FILES = 5;
for (let done = 0; done <= FILES; done++) {
  process.stdout.write(`\rDownloading [${'#'.repeat(done).padEnd(FILES)}] ${(100 * done) / FILES}%`);
  await work(20);
}
process.stdout.write(`\r\x1b[K\x1b[32mDone\x1b[0m: ${FILES} files\n`);
