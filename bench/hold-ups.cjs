// Preloaded by the soak: freezes the runner at random points, as a busy machine or a slow disk does now and then.
const LENGTHS_MS = [350, 1100, 3100];
const SHARE_OF_TIME = 0.3;
const CHANCE_PER_READING = 1 / 200;

const { uptime } = process;
const neverChanges = new Int32Array(new SharedArrayBuffer(4));
let frozen = 0;

process.uptime = () => {
  if (frozen < uptime() * 1000 * SHARE_OF_TIME && Math.random() < CHANCE_PER_READING) {
    const length = LENGTHS_MS[Math.floor(Math.random() * LENGTHS_MS.length)];
    Atomics.wait(neverChanges, 0, 0, length);
    frozen += length;
  }
  return uptime();
};
