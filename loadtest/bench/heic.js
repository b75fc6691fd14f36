// A HEIC's preview beside the `vips` command, which unlike sharp's own libvips reads HEVC.
import {execFileSync} from 'node:child_process';
import {existsSync, readFileSync} from 'node:fs';
import path from 'node:path';
import {FAST, milliseconds} from './requests.js';
import {useCores, withServer} from './server.js';

export const HEIC_ROWS = [
  ['heic', 'HEIC to a 1440-pixel JPEG', '`vips thumbnail`'],
  ['heic-flat', 'The same with `hdr=drop`', '`vips thumbnail`'],
];

// The program and its version, or nothing if it isn't there.
export function findVips(root) {
  const own = path.join(root, 'build/vips/bin/vips');
  const program = process.env.VIPS ?? (existsSync(own) ? own : 'vips');
  try {
    return {program, version: execFileSync(program, ['--version']).toString().trim()};
  } catch {
    return undefined;
  }
}

// The time that `vips` takes to start, and to write one pixel, isn't counted against it.
export function besideVips(binary, {program}, file, runs) {
  const photo = readFileSync(file);
  const query = `${FAST}&width=1440&height=1440`;
  // Loading sharp sets VIPSHOME, which would hide this libvips's HEIF module from it.
  const env = {...process.env, VIPS_CONCURRENCY: '1', VIPSHOME: undefined};
  const vips = (...words) => execFileSync(program, words, {env, stdio: ['ignore', 'ignore', 'inherit']});
  useCores(1);
  return withServer(binary, 1, async (server) => {
    const sides = {
      heic: () => server.compress(photo, query),
      peer: () => vips('thumbnail', file, '.jpg[Q=80,optimize_coding]', '1440'),
      'heic-flat': () => server.compress(photo, `${query}&hdr=drop`),
      startUp: () => vips('black', '.jpg', '1', '1'),
    };
    const best = {};
    for (let run = 0; run < runs; run++) {
      for (const [name, work] of Object.entries(sides)) {
        best[name] = Math.min(best[name] ?? Infinity, await milliseconds(work));
      }
    }
    return HEIC_ROWS.map(([row]) => ({row, ours: best[row], peer: best.peer - best.startUp}));
  });
}
