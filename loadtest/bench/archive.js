// Times archives beside JPEG XL's rebuilding of the same JPEG. Each side is a whole command that
// reads a file and writes one, and they take turns so that all meet the same noise.
import {execFileSync} from 'node:child_process';
import {closeSync, mkdtempSync, openSync, readFileSync, rmSync} from 'node:fs';
import {tmpdir} from 'node:os';
import path from 'node:path';
import {useCores} from './server.js';

export const ARCHIVE_ROWS = [
  ['archive-restore', 'Restore an archive', '`djxl`'],
  ['archive-pack', 'Pack and check an archive', 'restoring it'],
  ['archive-restore-threads', 'Restore on two threads', 'our one thread'],
  ['archive-pack-threads', 'Pack on two threads', 'our one thread'],
];

function millisecondsFor([cores, output, program, ...words]) {
  useCores(cores);
  const file = openSync(output, 'w');
  const start = performance.now();
  execFileSync(program, words, {stdio: ['ignore', file, 'ignore']});
  closeSync(file);
  return performance.now() - start;
}

export function archiveResults(tessera, photo, runs, wanted) {
  if (!ARCHIVE_ROWS.some(([row]) => wanted(row))) return [];
  const folder = mkdtempSync(path.join(tmpdir(), 'tessera-bench-'));
  const [tsr, ours, jxl, theirs, log] = ['a.tsr', 'ours.jpg', 'a.jxl', 'theirs.jpg', 'log'].map(
    (name) => path.join(folder, name),
  );
  const command = (cores, output, ...words) =>
    [cores, output, tessera, ...words, '-o', '-', '--threads', String(cores)];
  const commands = {
    pack: command(1, tsr, 'compress', photo, '--codec', 'archive'),
    packOnTwo: command(2, tsr, 'compress', photo, '--codec', 'archive'),
    restore: command(1, ours, 'decompress', tsr),
    restoreOnTwo: command(2, ours, 'decompress', tsr),
    djxl: [1, log, 'djxl', '--num_threads=0', jxl, theirs],
  };
  const best = {};
  try {
    execFileSync('cjxl', [photo, jxl], {stdio: 'ignore'});
    for (let run = 0; run < runs; ++run) {
      for (const [name, words] of Object.entries(commands)) {
        best[name] = Math.min(best[name] ?? Infinity, millisecondsFor(words));
      }
    }
    if (!readFileSync(ours).equals(readFileSync(photo))) throw new Error(`${photo} came back changed`);
  } finally {
    rmSync(folder, {recursive: true});
    useCores(2);
  }
  return [
    {row: 'archive-restore', ours: best.restore, peer: best.djxl},
    {row: 'archive-pack', ours: best.pack, peer: best.restore},
    {row: 'archive-restore-threads', ours: best.restoreOnTwo, peer: best.restore},
    {row: 'archive-pack-threads', ours: best.packOnTwo, peer: best.pack},
  ].filter(({row}) => wanted(row));
}
