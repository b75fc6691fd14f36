// The photo as a JPEG, a WebP and an AVIF side by side, each the smallest that reaches one score.

import { attachBlob, byId, html, setNote } from './dom.js';
import { curlCommand, resultName, sizeText } from './report.js';
import { post } from './server.js';
import { FORMATS, bounds } from './settings.js';

const LONGEST_SIDE = 1024;  // each search encodes several times, and AVIF is slow

const cards = ['jpeg', 'webp', 'avif'].map((codec) => {
  const { name } = FORMATS[codec];
  const image = html('img', { alt: `The ${name}` });
  const view = html('div', { class: 'window', tabindex: 0, role: 'group', 'aria-label': name }, image);
  return { codec, name, image, view, title: html('b', {}), detail: html('span', { class: 'note' }) };
});

function describe(card, title, detail, failed = false) {
  card.title.textContent = title;
  card.detail.textContent = detail;
  card.detail.classList.toggle('failed', failed);
}

function againstJpeg(bytes, jpegBytes) {
  const percent = Math.round(100 * (bytes / jpegBytes - 1));
  if (percent === 0) return 'the same size';
  return `${Math.abs(percent)}% ${percent < 0 ? 'smaller' : 'larger'}`;
}

function optionsFor({ codec }) {
  return { codec, min_score: byId('formats-score').value, ...bounds(LONGEST_SIDE), metadata: 'strip' };
}

export function clearFormats() {
  for (const card of cards) {
    attachBlob(card.image, 'src', null);
    describe(card, card.name, 'Waiting…');
  }
  setNote('formats-note', '');
  byId('formats-curl').textContent = '';
}

// One at a time, and the quickest first. A format that fails says why, and the others go on.
export async function showFormats(file, signal) {
  clearFormats();
  byId('formats-curl').textContent = cards.map((card) =>
    curlCommand(optionsFor(card), file.name, resultName(file, card.codec))).join('\n');
  let jpegBytes;
  for (const card of cards) {
    describe(card, card.name, 'Searching…');
    try {
      const { blob, report } = await post('compress', optionsFor(card), file, { signal });
      const { bytes, width, height, lossless } = report.output;
      attachBlob(card.image, 'src', blob);
      describe(card, `${card.name}, ${sizeText(bytes).replace(' ', '\u00a0')}`, [
        lossless ? 'Lossless' : `Scores ${report.fidelity.score.toFixed(1)}`,
        jpegBytes && againstJpeg(bytes, jpegBytes),
      ].filter(Boolean).join(', '));
      if (card.codec === 'jpeg') jpegBytes = bytes;
      setNote('formats-note', `Each is ${width} × ${height} with no metadata, and is shown at 100%. ` +
        'Scroll one, and the others follow.');
    } catch (error) {
      signal.throwIfAborted();
      describe(card, card.name, error.message, true);
    }
  }
}

const placeOf = (view) => `${view.scrollLeft},${view.scrollTop}`;

// Its scroll event comes later, and mustn't drag back a view that has been moved since.
function moveView(card, left, top) {
  card.view.scrollTo(left, top);
  card.movedTo = placeOf(card.view);
}

export function startFormats(onScore) {
  const [first] = cards;
  for (const card of cards) {
    const { view, image } = card;
    byId('cards').append(html('figure', {}, view, html('figcaption', {}, card.title, card.detail)));
    image.addEventListener('load', () => {
      if (card !== first && first.image.naturalWidth) {
        moveView(card, first.view.scrollLeft, first.view.scrollTop);
      } else {
        moveView(card, (image.width - view.clientWidth) / 2, (image.height - view.clientHeight) / 2);
      }
    });
    view.addEventListener('scroll', () => {
      if (!image.naturalWidth || card.movedTo === placeOf(view)) return;  // emptied, or led
      card.movedTo = null;
      for (const other of cards) {
        if (other !== card) moveView(other, view.scrollLeft, view.scrollTop);
      }
    });
  }
  byId('formats-score').addEventListener('change', onScore);
}
