// Takes a photo, and keeps each part of the page true to it and to the settings.

import { showComparison, startChart } from './chart.js';
import { attachBlob, byId, setNote } from './dom.js';
import { clearFormats, showFormats, startFormats } from './formats.js';
import { isResized, markStale, showResult, startReport } from './report.js';
import { drawSample } from './sample.js';
import { LatestOnly, hasKey, post, postForJson, useKey, whenKeyNeeded } from './server.js';
import { STUDY_CODECS, bounds, compressOptions, jpegOptions, startSettings } from './settings.js';
import { showTrace } from './trace.js';
import { chosenBlock, showImage, startPhoto, startViewer } from './viewer.js';

const ERROR_GAIN = 8;
const CHART_SIDE = 640;  // thirty runs at this size take about a second
const CHART_CODECS = ['jpeg', ...Object.keys(STUDY_CODECS)];
const SETTLE_MS = 200;

const compressing = new LatestOnly();
const comparing = new LatestOnly();
const matching = new LatestOnly();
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

// Most browsers can't show HEIC or TIFF, and none reduces a photo just as the server does.
async function showOriginal(report, signal) {
  const shown = !isResized(report) && await showImage('before', photo.file);
  if (!shown) {
    const options = { quality: 100, subsampling: 444, effort: 'fast', metrics: 'none', ...bounds() };
    await showImage('before', (await post('compress', options, photo.file, { signal })).blob);
  }
  signal.throwIfAborted();
  photo.standIn = !shown && (isResized(report)
    ? 'A JPEG of the same size at quality 100 stands in for the original.'
    : "This browser can't show the original, so a JPEG at quality 100 stands in.");
}

async function showAfter({ blob }, options, signal) {
  if (byId('show-error').checked) {
    showActivity('Working out the error…');
    const view = { view: 'error', gain: ERROR_GAIN, ...options };
    return showImage('after', (await post('inspect', view, photo.file, { signal })).blob);
  }
  if (blob.type.startsWith('image/') && await showImage('after', blob)) return;
  showActivity('Decoding…');
  return showImage('after', (await post('decompress', { format: 'png' }, blob, { signal })).blob);
}

function describeViewer() {
  const error = byId('show-error').checked;
  byId('after-tag').textContent = error ? `Error ×${ERROR_GAIN}` : 'After';
  byId('after').alt = error ? 'The error image' : 'The result';
  setNote('viewer-note', [
    error && `Grey is unchanged, and each difference is ${ERROR_GAIN} times as strong as it really is.`,
    photo.standIn,
    'Click the photo, or use the arrow keys on it, to trace a block below.',
  ].filter(Boolean).join(' '));
}

async function compressAndShow(signal) {
  const options = compressOptions();
  const onProgress = (share) => showActivity(share < 1 ? 'Uploading…' : 'Compressing…', share);
  const result = await post('compress', options, photo.file, { signal, onProgress });
  const { input, output } = result.report;
  const sizeChanged = photo.shown?.width !== output.width || photo.shown?.height !== output.height;
  if (sizeChanged) {
    photo.shown = null;  // until both pictures are of the new size
    await showOriginal(result.report, signal);
  }
  await showAfter(result, options, signal);
  signal.throwIfAborted();

  showResult(photo.file, options, result);
  describeViewer();
  showActivity('');
  byId('studio').hidden = false;
  if (sizeChanged) startPhoto(output);
  photo.shown = output;
  if (!photo.size) {
    photo.size = input;
    // The chart is quick only while it has the server to itself.
    compare(CHART_SIDE, matchFormats);
  } else if (sizeChanged) {
    matchFormats();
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

// Every codec is given this, so that a large photo is uploaded and decoded only once.
async function reducedCopy(side, signal) {
  if (Math.max(photo.size.width, photo.size.height) <= side) return photo.file;
  const options = { codec: 'png', effort: 'fast', width: side, height: side, metrics: 'none' };
  return (await post('compress', { ...options, metadata: 'strip' }, photo.file, { signal })).blob;
}

async function fillChart(side, signal) {
  const copy = await reducedCopy(side, signal);
  const results = CHART_CODECS.map(() => []);
  const waiting = [...CHART_CODECS.entries()];
  let size;
  const measureInTurn = async () => {
    while (waiting.length > 0) {
      const [place, codecs] = waiting.shift();
      ({ image: size, results: results[place] } =
        await postForJson('compare', { codecs }, copy, { signal }));
      showComparison(results.flat());
    }
  };
  await Promise.all([measureInTurn(), measureInTurn()]);
  const reduced = copy !== photo.file;
  setNote('chart-note', 'Higher and further left is better. Measured ' +
    (reduced ? `on a copy reduced to ${size.width} × ${size.height}.` : 'at full size.'));
  byId('full-size').hidden = !reduced;
}

function compare(side, afterwards = () => {}) {
  byId('full-size').hidden = true;
  showComparison([]);
  setNote('chart-note', 'Running each codec at five settings…');
  comparing.start((signal) => fillChart(side, signal).then(afterwards), (error) => {
    comparing.cancel();
    setNote('chart-note', error.message, true);
    byId('full-size').hidden = false;
    afterwards();
  });
}

function matchFormats() {
  matching.start((signal) => showFormats(photo.file, signal),
    (error) => setNote('formats-note', error.message, true));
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
  for (const work of [comparing, matching, tracing]) work.cancel();
  clearFormats();
  byId('sample-file').hidden = true;
  photo = { file };
  byId('file-name').textContent = file.name;
  byId('drop').classList.add('filled');
  byId('studio').hidden = true;
  byId('trace').replaceChildren();
  setNote('trace-note', '');
  compress();
}

async function takeSample() {
  showActivity('Drawing…');
  await new Promise((resolve) => setTimeout(resolve, 20));  // so that the page can say so first
  takeFile(await drawSample());
  attachBlob(byId('sample-file'), 'href', photo.file);
  byId('sample-file').hidden = false;
}

function listenForFiles() {
  byId('sample').addEventListener('click', takeSample);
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
startChart(CHART_CODECS);
startFormats(matchFormats);
listenForFiles();
listenForKey();
byId('retry').addEventListener('click', () => compress());
byId('full-size').addEventListener('click', () => compare(Infinity));
for (const id of ['show-result', 'show-error']) byId(id).addEventListener('change', () => compress());
