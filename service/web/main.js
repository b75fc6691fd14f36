// Takes a photo, and keeps each part of the page true to it and to the settings.

import { showComparison, startChart } from './chart.js';
import { byId, setNote } from './dom.js';
import { markStale, showResult, startReport } from './report.js';
import { LatestOnly, hasKey, post, postForJson, useKey, whenKeyNeeded } from './server.js';
import { compressOptions, jpegOptions, startSettings } from './settings.js';
import { showTrace } from './trace.js';
import { chosenBlock, showImage, startPhoto, startViewer } from './viewer.js';

const ERROR_GAIN = 8;
const CHART_SIDE = 1024;  // thirty runs at this size take a second or two
const SETTLE_MS = 200;

const compressing = new LatestOnly();
const comparing = new LatestOnly();
const tracing = new LatestOnly();

// The file, and what is known of it once it has been compressed.
let photo = null;

// `share` is from 0 to 1, or absent while there is no telling.
function showActivity(text, share) {
  byId('status').textContent = text;
  byId('progress').hidden = text === '';
  if (share < 1) byId('progress').value = share;
  else byId('progress').removeAttribute('value');
}

function showFailure(error) {
  showActivity('');
  byId('failure').hidden = !byId('key-form').hidden;
  byId('failure-text').textContent = error.message;
  if (!byId('failure').hidden) byId('failure').scrollIntoView({ block: 'nearest' });
}

async function showOriginal(signal) {
  if (await showImage('before', photo.file)) return;
  // Most browsers can't show HEIC or TIFF.
  const options = { quality: 100, subsampling: 444, effort: 'fast', metrics: 'none' };
  const { blob } = await post('compress', options, photo.file, { signal });
  await showImage('before', blob);
  signal.throwIfAborted();
  photo.standIn = true;
}

async function pictureOf(result, options, signal) {
  if (byId('show-error').checked) {
    showActivity('Working out the error…');
    const view = { view: 'error', gain: ERROR_GAIN, ...options };
    return (await post('inspect', view, photo.file, { signal })).blob;
  }
  if (!options.codec) return result.blob;
  showActivity('Decoding…');
  return (await post('decompress', {}, result.blob, { signal })).blob;
}

function describeViewer() {
  const error = byId('show-error').checked;
  byId('after-tag').textContent = error ? `Error ×${ERROR_GAIN}` : 'After';
  byId('after').alt = error ? 'The error image' : 'The result';
  setNote('viewer-note', [
    error && `Grey is unchanged, and each difference is ${ERROR_GAIN} times as strong as it really is.`,
    photo.standIn && "This browser can't show the original, so a JPEG at quality 100 stands in.",
    'Click the photo, or use the arrow keys on it, to trace a block below.',
  ].filter(Boolean).join(' '));
}

async function compressAndShow(signal) {
  const options = compressOptions();
  const onProgress = (share) => showActivity(share < 1 ? 'Uploading…' : 'Compressing…', share);
  const result = await post('compress', options, photo.file, { signal, onProgress });
  const picture = await pictureOf(result, options, signal);
  const isNew = !photo.size;
  if (isNew) await showOriginal(signal);
  signal.throwIfAborted();
  await showImage('after', picture);
  signal.throwIfAborted();

  showResult(photo.file, options, result);
  describeViewer();
  showActivity('');
  if (isNew) {
    photo.size = result.report.output;
    byId('studio').hidden = false;
    startPhoto(photo.size);
    showComparison([]);
    compare({ width: CHART_SIDE, height: CHART_SIDE });
  }
  trace();
}

function compress(pauseMs = 0) {
  if (!photo) return;
  markStale();
  byId('failure').hidden = true;
  showActivity('Compressing…');
  compressing.start(compressAndShow, showFailure, pauseMs);
}

function compare(bounds) {
  byId('full-size').hidden = true;
  setNote('chart-note', 'Running each codec at five settings…');
  comparing.start(async (signal) => {
    const { image, results } = await postForJson('compare', bounds, photo.file, { signal });
    const reduced = image.width < photo.size.width || image.height < photo.size.height;
    showComparison(results);
    setNote('chart-note', 'Higher and further left is better. Measured ' +
      (reduced ? `on a copy reduced to ${image.width} × ${image.height}.` : 'at full size.'));
    byId('full-size').hidden = !reduced;
  }, (error) => {
    setNote('chart-note', error.message, true);
    byId('full-size').hidden = false;
  });
}

function trace(pauseMs = 0) {
  tracing.start(async (signal) => {
    const options = { view: 'block', ...chosenBlock(), ...jpegOptions() };
    const block = await postForJson('inspect', options, photo.file, { signal });
    showTrace(block);
    setNote('trace-note', `The 8 × 8 block at x=${block.left}, y=${block.top}, as a JPEG at ` +
      `quality ${options.quality} codes it in one scan.`);
  }, (error) => setNote('trace-note', error.message, true), pauseMs);
}

function takeFile(file) {
  if (!file) return;
  comparing.cancel();
  tracing.cancel();
  photo = { file };
  byId('file-name').textContent = file.name;
  byId('drop').classList.add('filled');
  byId('studio').hidden = true;
  byId('trace').replaceChildren();
  setNote('trace-note', '');
  compress();
}

function listenForFiles() {
  byId('file').addEventListener('change', () => {
    takeFile(byId('file').files[0]);
    byId('file').value = '';  // so that choosing the same file again counts
  });
  addEventListener('paste', (event) => takeFile(event.clipboardData.files[0]));
  addEventListener('dragover', (event) => {
    event.preventDefault();
    byId('drop').classList.add('over');
  });
  addEventListener('dragleave', () => byId('drop').classList.remove('over'));
  addEventListener('drop', (event) => {
    event.preventDefault();
    byId('drop').classList.remove('over');
    takeFile(event.dataTransfer.files[0]);
  });
}

// The smallest request that a key guards. Any other failure will show when there is a photo.
const checkKey = () => post('inspect', { view: 'basis', size: 1 }, null).catch(() => {});

function listenForKey() {
  whenKeyNeeded(() => {
    setNote('key-label',
      hasKey() ? "The server didn't accept that key." : 'This server needs its API key.', hasKey());
    byId('key-form').hidden = false;
    byId('key').focus();
  });
  byId('key-form').addEventListener('submit', (event) => {
    event.preventDefault();
    useKey(byId('key').value.trim());
    byId('key').value = '';
    byId('key-form').hidden = true;
    byId('file').focus();
    if (photo) compress();
    else checkKey();
  });
  checkKey();
}

startSettings(() => compress(SETTLE_MS));
startViewer(() => trace(SETTLE_MS));
startReport();
startChart();
listenForFiles();
listenForKey();
byId('retry').addEventListener('click', () => compress());
byId('full-size').addEventListener('click', () => compare({}));
for (const id of ['show-result', 'show-error']) byId(id).addEventListener('change', () => compress());
