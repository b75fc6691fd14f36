// Prints the speed table of docs/performance.md.
import {execFileSync} from 'node:child_process';
import {existsSync, readdirSync, readFileSync} from 'node:fs';
import {cpus} from 'node:os';
import path from 'node:path';
import {fileURLToPath} from 'node:url';
import {parseArgs} from 'node:util';
import {besideSharp, requestMebibytes, sharpVersion, underLoad} from './requests.js';
import {useCores} from './server.js';

const USAGE = 'usage: ./run bench [FOLDER OF JPEGS] [--runs N] [--only START-OF-A-ROW]';
const MOST_MEBIBYTES = 100;

const atBothQualities = (row, work, against, target) =>
  [75, 90].map((quality) => [`${row}-${quality}`, `${work}, quality ${quality}`, against, target]);
const ROWS = [
  ...atBothQualities('fast', 'Encode, `fast`', 'libjpeg-turbo', 1.5),
  ...atBothQualities('optimized', 'Optimised tables', '`optimize_coding`', 2),
  ...atBothQualities('two-threads', 'Two threads', 'our one thread', 1.8),
  ...atBothQualities('two-threads-peer', 'Two threads', 'libjpeg-turbo', 1.7),
  ['balanced', 'Encode, `balanced`', 'libjpeg-turbo', 0.25],
  ['max', 'Encode, `max`', 'libjpeg-turbo', 0.03],
  ['decode', 'Decode, baseline', 'libjpeg-turbo', 1],
  ['request-fast', 'Request, fast options', 'sharp', 1.5],
  ['request-default', 'Request, every default', 'sharp, `mozjpeg`', 3],
  ['request-preview', '1440-pixel preview', 'sharp', 1.3],
  ['request-thumbnail', '256-pixel thumbnail', 'sharp', 1],
  ['preview-webp', '1440-pixel preview in WebP', 'sharp, at its score', 1],
  ['preview-avif', '1440-pixel preview in AVIF', 'sharp, at its score', 1],
  ['gallery', 'Thumbnail, preview and placeholder', 'sharp', 1],
  ['gallery-alone', 'The same', 'our preview alone', 0.77],
  ['load', 'Requests/s on two cores', 'our one core', 1.8],
];

// Most servers have no AVX-512. TESSERA_SIMD= lifts the limit.
if (/\bavx2\b/.test(readFileSync('/proc/cpuinfo', 'utf8'))) process.env.TESSERA_SIMD ??= 'avx2';

const root = fileURLToPath(new URL('../..', import.meta.url));
const {values: flags, positionals} = parseArgs({
  allowPositionals: true,
  options: {runs: {type: 'string'}, only: {type: 'string'}, help: {type: 'boolean'}},
});
// sharp takes about five runs to reach its speed.
const {only = '', runs = '10'} = flags;
const wanted = (row) => row.startsWith(only);
const corpus = process.env.TESSERA_CORPUS ?? path.join(root, '../shared/images');
const folder = positionals[0] ?? path.join(corpus, 'phone');
const names = existsSync(folder) ? readdirSync(folder).filter((name) => /\.jpe?g$/i.test(name)) : [];
if (flags.help || names.length === 0 || !(runs >= 1)) {
  console.error(flags.help || names.length > 0 ? USAGE : `There are no JPEGs in ${folder}.\n${USAGE}`);
  process.exit(flags.help ? 0 : 2);
}

async function measure(name) {
  const file = path.join(folder, name);
  const photo = readFileSync(file);
  const server = path.join(root, 'build/tessera');
  console.error(`Measuring ${name}`);
  useCores(2);
  const lines = execFileSync(path.join(root, 'build/codec_bench'), [file, runs, only]).toString();
  const results = lines.split('\n').filter(Boolean).map((line) => JSON.parse(line));
  results.push(...(await besideSharp(server, photo, runs, wanted)));
  if (wanted('load')) results.push(await underLoad(server, photo, runs));
  if (wanted('memory')) results.push({row: 'memory', ours: await requestMebibytes(server, photo)});
  return results;
}

const results = [];
for (const name of names) results.push(...(await measure(name)));

const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);
const verdict = (text, met) => (met ? `**${text}**` : `**${text}, short**`);
const numbers = names.map((_, i) => i + 1);
console.log(`${cpus()[0].model}; ${sharpVersion}; best of ${runs}.`);
console.log(`Photos: ${names.map((name, i) => `${i + 1} ${name}`).join(', ')}.\n`);
const heading = ['Work', 'Against', 'Target', 'Total', ...numbers, 'Mean ms, ours / theirs'];
printRow(heading);
printRow(heading.map(() => '---'));
for (const [row, work, against, target] of ROWS) {
  const pairs = results.filter((result) => result.row === row);
  if (pairs.length === 0) continue;
  const [ours, peer] = ['ours', 'peer'].map(
    (side) => pairs.reduce((sum, pair) => sum + pair[side], 0) / pairs.length,
  );
  printRow([
    work,
    against,
    `${target}×`,
    verdict(`${(peer / ours).toFixed(2)}×`, peer / ours >= target),
    ...pairs.map((pair) => (pair.peer / pair.ours).toFixed(2)),
    `${ours.toFixed(1)} / ${peer.toFixed(1)}`,
  ]);
}
const peaks = results.filter(({row}) => row === 'memory').map(({ours}) => Math.ceil(ours));
if (peaks.length > 0) {
  const most = Math.max(...peaks);
  const total = verdict(most, most <= MOST_MEBIBYTES);
  printRow(['MiB for a default request', 'the idle server', `≤ ${MOST_MEBIBYTES}`, total, ...peaks, '']);
}
