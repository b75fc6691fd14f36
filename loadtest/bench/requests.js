// Whole HTTP requests: beside sharp, under load, and their memory.
import sharp from 'sharp';
import {rgbaToThumbHash} from 'thumbhash';
import {useCores, withServer} from './server.js';

sharp.cache(false);
sharp.concurrency(1);
export const sharpVersion = `sharp ${sharp.versions.sharp} (libvips ${sharp.versions.vips})`;

export const FAST = 'effort=fast&huffman=optimized&metrics=none&verify=false';
const upright = (photo) => sharp(photo).rotate().keepIccProfile();
const resized = (side) => ({
  query: `${FAST}&width=${side}&height=${side}`,
  peer: (photo) => upright(photo).resize(side, side, {fit: 'inside'}).jpeg({quality: 80}),
});
const preview = (photo) => upright(photo).resize(1440, 1440, {fit: 'inside'});
const previewAs = (codec) => ({
  query: `codec=${codec}&width=1440&height=1440&metadata=strip&verify=false`,
  peer: (photo) => preview(photo).toFormat(codec),
  matchesScore: true,
});
const GALLERY = {
  route: 'renditions',
  query:
    'thumb.codec=webp&thumb.width=250&thumb.height=250&preview.width=1440&preview.height=1440' +
    '&fit=outside&placeholder=true&response=form',
};

// sharp's quickest way: one decode to the preview's size, and all three from those pixels.
async function galleryWithSharp(photo) {
  const decoded = sharp(photo).rotate().resize(1440, 1440, {fit: 'outside'}).raw();
  const {data, info} = await decoded.toBuffer({resolveWithObject: true});
  const pixels = () => sharp(data, {raw: info});
  await pixels().jpeg({quality: 80}).toBuffer();
  await pixels().resize(250, 250, {fit: 'outside'}).webp({quality: 80}).toBuffer();
  const smallest = pixels().resize(100, 100, {fit: 'inside'}).ensureAlpha().raw();
  const small = await smallest.toBuffer({resolveWithObject: true});
  rgbaToThumbHash(small.info.width, small.info.height, small.data);
}

const PAIRS = {
  'request-fast': {query: FAST, peer: (photo) => upright(photo).jpeg({quality: 80})},
  'request-default': {query: '', peer: (photo) => upright(photo).jpeg({quality: 80, mozjpeg: true})},
  'request-preview': resized(1440),
  'request-thumbnail': resized(256),
  'preview-webp': previewAs('webp'),
  'preview-avif': previewAs('avif'),
  gallery: {...GALLERY, other: galleryWithSharp},
  'gallery-alone': {
    ...GALLERY,
    other: (photo, server) => server.compress(photo, 'width=1440&height=1440&fit=outside'),
  },
};

export async function milliseconds(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

// Adds a quality that scores at least what sharp's default does. Each side's result is scored
// against its own resized pixels.
async function atPeersScore(server, photo, {query, peer}) {
  const pixels = await preview(photo).png({compressionLevel: 1}).toBuffer();
  const score = await server.score(pixels, await peer(photo).toBuffer());
  const report = async (more) =>
    JSON.parse((await server.compress(photo, `${query}&${more}`))['tessera-metrics']);
  const floor = Math.min(Math.max(score, 30), 92).toFixed(2);
  let {quality} = (await report(`min_score=${floor}`)).output;
  while (quality < 100 && (await report(`quality=${quality}&metrics=full`)).fidelity.score < score) quality++;
  return `${query}&quality=${quality}&metrics=none`;
}

export function besideSharp(binary, photo, runs, wanted) {
  useCores(1);
  return withServer(binary, 1, async (server) => {
    const results = [];
    for (const [row, pair] of Object.entries(PAIRS).filter(([name]) => wanted(name))) {
      const query = pair.matchesScore ? await atPeersScore(server, photo, pair) : pair.query;
      const other = pair.other ?? (() => pair.peer(photo).toBuffer());
      const best = {row, ours: Infinity, peer: Infinity};
      for (let run = 0; run < runs; run++) {
        best.ours = Math.min(best.ours, await milliseconds(() => server.compress(photo, query, pair.route)));
        best.peer = Math.min(best.peer, await milliseconds(() => other(photo, server)));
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
