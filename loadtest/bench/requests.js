// Whole HTTP requests: beside sharp, under load, and their memory.
import sharp from 'sharp';
import {useCores, withServer} from './server.js';

sharp.cache(false);
sharp.concurrency(1);
export const sharpVersion = `sharp ${sharp.versions.sharp} (libvips ${sharp.versions.vips})`;

const FAST = 'effort=fast&huffman=optimized&metrics=none&verify=false';
const upright = (photo) => sharp(photo).rotate().keepIccProfile();
const resized = (side) => ({
  query: `${FAST}&width=${side}&height=${side}`,
  peer: (photo) => upright(photo).resize(side, side, {fit: 'inside'}).jpeg({quality: 80}),
});
const PAIRS = {
  'request-fast': {query: FAST, peer: (photo) => upright(photo).jpeg({quality: 80})},
  'request-default': {query: '', peer: (photo) => upright(photo).jpeg({quality: 80, mozjpeg: true})},
  'request-preview': resized(1440),
  'request-thumbnail': resized(256),
};

async function milliseconds(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function besideSharp(binary, photo, runs, wanted) {
  useCores(1);
  return withServer(binary, 1, async (server) => {
    const results = [];
    for (const [row, {query, peer}] of Object.entries(PAIRS).filter(([name]) => wanted(name))) {
      const best = {row, ours: Infinity, peer: Infinity};
      for (let run = 0; run < runs; run++) {
        best.ours = Math.min(best.ours, await milliseconds(() => server.compress(photo, query)));
        best.peer = Math.min(best.peer, await milliseconds(() => peer(photo).toBuffer()));
      }
      results.push(best);
    }
    return results;
  });
}

// The time that a default request takes up when four clients keep the server busy.
async function millisecondsUnderLoad(server, photo, cores) {
  const [clients, requestsEach] = [4, cores];
  const client = async () => {
    for (let i = 0; i < requestsEach; i++) await server.compress(photo, '');
  };
  useCores(cores);
  const total = await milliseconds(() => Promise.all(Array.from({length: clients}, client)));
  return total / (clients * requestsEach);
}

export function underLoad(binary, photo, runs) {
  useCores(1);
  return withServer(binary, 1, (onOne) => {
    useCores(2);
    return withServer(binary, 2, async (onTwo) => {
      const best = {row: 'load', ours: Infinity, peer: Infinity};
      for (let run = 0; run < runs; run++) {
        best.ours = Math.min(best.ours, await millisecondsUnderLoad(onTwo, photo, 2));
        best.peer = Math.min(best.peer, await millisecondsUnderLoad(onOne, photo, 1));
      }
      return best;
    });
  });
}

// A fresh server's peak resident memory in one default request, beyond what it held before.
export function requestMebibytes(binary, photo) {
  useCores(2);
  return withServer(binary, 2, async (server) => {
    const idle = server.mebibytes('VmRSS');
    await server.compress(photo, '');
    return server.mebibytes('VmHWM') - idle;
  });
}
