// Preloaded by the soak: freezes the runner at random points, as a busy machine or a slow disk does now and then.
const { performance } = require('node:perf_hooks');

const LENGTHS_MS = [350, 1100, 3100];
const SHARE_OF_TIME = 0.3;
const CHANCE_PER_READING = 1 / 200;

const read = performance.now.bind(performance);
const neverChanges = new Int32Array(new SharedArrayBuffer(4));
let frozen = 0;

performance.now = () => {
  if (frozen < read() * SHARE_OF_TIME && Math.random() < CHANCE_PER_READING) {
    const length = LENGTHS_MS[Math.floor(Math.random() * LENGTHS_MS.length)];
    Atomics.wait(neverChanges, 0, 0, length);
    frozen += length;
  }
  return read();
};
