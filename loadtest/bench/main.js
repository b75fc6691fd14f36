// Prints the speed table of docs/performance.md.
import {execFileSync} from 'node:child_process';
import {existsSync, readdirSync, readFileSync} from 'node:fs';
import {cpus} from 'node:os';
import path from 'node:path';
import {fileURLToPath} from 'node:url';
import {parseArgs} from 'node:util';
import {ARCHIVE_ROWS, archiveResults} from './archive.js';
import {besideVips, findVips, HEIC_ROWS} from './heic.js';
import {besideSharp, requestMebibytes, sharpVersion, underLoad} from './requests.js';
import {useCores} from './server.js';

const USAGE = 'usage: ./run bench [FOLDER OF PHOTOS] [--runs N] [--only START-OF-A-ROW]';

const atBothQualities = (row, work, against) =>
  [75, 90].map((quality) => [`${row}-${quality}`, `${work}, quality ${quality}`, against]);
const ROWS = [
  ...atBothQualities('fast', 'Encode, `fast`', 'libjpeg-turbo'),
  ...atBothQualities('optimized', 'Optimised tables', '`optimize_coding`'),
  ...atBothQualities('two-threads', 'Two threads', 'our one thread'),
  ...atBothQualities('two-threads-peer', 'Two threads', 'libjpeg-turbo'),
  ['balanced', 'Encode, `balanced`', 'libjpeg-turbo'],
  ['max', 'Encode, `max`', 'libjpeg-turbo'],
  ['decode', 'Decode, baseline', 'libjpeg-turbo'],
  ['score', 'SSIMULACRA 2', "libjpeg-turbo's decode"],
  ['request-fast', 'Request, fast options', 'sharp'],
  ['request-default', 'Request, every default', 'sharp, `mozjpeg`'],
  ['request-preview', '1440-pixel preview', 'sharp'],
  ['request-thumbnail', '256-pixel thumbnail', 'sharp'],
  ['preview-webp', '1440-pixel preview in WebP', 'sharp, at its score'],
  ['preview-avif', '1440-pixel preview in AVIF', 'sharp, at its score'],
  ['gallery', 'Thumbnail, preview and placeholder', 'sharp'],
  ['gallery-alone', 'The same', 'our preview alone'],
  ...ARCHIVE_ROWS,
  ['load', 'Requests/s on two cores', 'our one core'],
];

// Most servers have no AVX-512. TESSERA_SIMD= lifts the limit.
if (/\bavx2\b/.test(readFileSync('/proc/cpuinfo', 'utf8'))) process.env.TESSERA_SIMD ??= 'avx2';

const root = fileURLToPath(new URL('../..', import.meta.url));
const server = path.join(root, 'build/tessera');
const {values: flags, positionals} = parseArgs({
  allowPositionals: true,
  options: {runs: {type: 'string'}, only: {type: 'string'}, help: {type: 'boolean'}},
});
// sharp takes about five runs to reach its speed.
const {only = '', runs = '10'} = flags;
const wanted = (row) => row.startsWith(only);
const corpus = process.env.TESSERA_CORPUS ?? path.join(root, '../shared/images');
const folder = positionals[0] ?? path.join(corpus, 'phone');
const named = (kind) => (existsSync(folder) ? readdirSync(folder).filter((name) => kind.test(name)) : []);
const [names, heics] = [named(/\.jpe?g$/i), named(/\.hei[cf]$/i)];
const empty = names.length + heics.length === 0;
if (flags.help || empty || !(runs >= 1)) {
  console.error(flags.help || !empty ? USAGE : `There are no JPEGs or HEICs in ${folder}.\n${USAGE}`);
  process.exit(flags.help ? 0 : 2);
}

async function measure(name) {
  const file = path.join(folder, name);
  const photo = readFileSync(file);
  console.error(`Measuring ${name}`);
  useCores(2);
  const lines = execFileSync(path.join(root, 'build/codec_bench'), [file, runs, only]).toString();
  const results = lines.split('\n').filter(Boolean).map((line) => JSON.parse(line));
  results.push(...(await besideSharp(server, photo, runs, wanted)));
  results.push(...archiveResults(server, file, runs, wanted));
  if (wanted('load')) results.push(await underLoad(server, photo, runs));
  if (wanted('memory')) results.push({row: 'memory', ours: await requestMebibytes(server, photo)});
  return results;
}

const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);

function printTable(photos, peerVersion, rows, results) {
  console.log(`\n${cpus()[0].model}; ${peerVersion}; best of ${runs}.`);
  console.log(`Photos: ${photos.map((name, i) => `${i + 1} ${name}`).join(', ')}.\n`);
  const numbers = photos.map((_, i) => i + 1);
  const heading = ['Work', 'Against', 'Total', ...numbers, 'Mean ms, ours / theirs'];
  printRow(heading);
  printRow(heading.map(() => '---'));
  for (const [row, work, against] of rows) {
    const pairs = results.filter((result) => result.row === row);
    if (pairs.length === 0) continue;
    const [ours, peer] = ['ours', 'peer'].map(
      (side) => pairs.reduce((sum, pair) => sum + pair[side], 0) / pairs.length,
    );
    printRow([
      work,
      against,
      `**${(peer / ours).toFixed(2)}×**`,
      ...pairs.map((pair) => (pair.peer / pair.ours).toFixed(2)),
      `${ours.toFixed(1)} / ${peer.toFixed(1)}`,
    ]);
  }
  const peaks = results.filter(({row}) => row === 'memory').map(({ours}) => Math.ceil(ours));
  if (peaks.length > 0) {
    printRow(['MiB for a default request', 'the idle server', `**${Math.max(...peaks)}**`, ...peaks, '']);
  }
}

if (names.length > 0 && (wanted('memory') || ROWS.some(([row]) => wanted(row)))) {
  const results = [];
  for (const name of names) results.push(...(await measure(name)));
  printTable(names, sharpVersion, ROWS, results);
}
if (heics.length > 0 && wanted('heic')) {
  const vips = findVips(root);
  if (vips) {
    const results = [];
    for (const name of heics) {
      console.error(`Measuring ${name}`);
      results.push(...(await besideVips(server, vips, path.join(folder, name), runs)));
    }
    printTable(heics, vips.version, HEIC_ROWS, results);
  } else {
    console.error('The HEIC rows need the `vips` command. Put it on the PATH, or name it in $VIPS.');
  }
}
