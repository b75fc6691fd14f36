// The controls that choose a format, a size, a target and the metadata.

import { byId, html } from './dom.js';
import { sizeText } from './report.js';

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);
const QUALITIES = range(1, 100);

// Each of these and of STUDY_CODECS is a scale for the slider. Its `values` run from the smallest
// file to the best picture.
const TARGETS = {
  quality: { option: 'quality', label: 'Quality', values: QUALITIES, value: 80 },
  min_score: {
    option: 'min_score', label: 'Score (50 is fair, 90 excellent)', values: range(30, 92), value: 75,
  },
  max_bytes: {
    option: 'max_bytes', label: 'At most', value: 200e3, text: sizeText,
    values: [1e3, 1e4, 1e5, 1e6].flatMap((power) => [2, 3, 5, 7, 10, 15].map((n) => n * power)),
  },
};

export const FORMATS = {
  jpeg: { name: 'JPEG', note: 'A JPEG opens anywhere.' },
  webp: { name: 'WebP', note: 'WebP opens in every current browser, and keeps transparency.' },
  avif: { name: 'AVIF', note: 'AVIF is usually the smallest, and the slowest to make.' },
  png: { name: 'PNG', note: 'PNG keeps every pixel exactly, so a photo comes out large.', exact: true },
};

export const STUDY_CODECS = {
  block: {
    option: 'quality', label: 'Quality', values: QUALITIES, value: 80,
    note: "For study: JPEG's 8×8 DCT alone, on R, G and B.",
  },
  mask: {
    option: 'factor', label: 'Table factor', value: 1,
    values: [20, 10, 7, 5, 3, 2, 1.5, 1, 0.7, 0.5, 0.3, 0.2, 0.1, 0.05],
    note: "For study: JPEG's blocks and colour, with bit masks for its run lengths.",
  },
  spectral: {
    option: 'threshold', label: 'Threshold', value: 20,
    values: [500, 300, 200, 120, 80, 60, 40, 30, 20, 15, 10, 7, 5, 3, 2],
    note: 'For study: one DCT over the whole photo, less its small terms.',
  },
  jpag: {
    option: 'keep', label: 'Share of terms kept', value: 0.5,
    values: [0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.35, 0.5, 0.6, 0.75, 0.9, 1],
    note: "For study: the first terms of the photo's cosine series.",
  },
  pca: {
    option: 'components', label: 'Components', value: 50,
    values: [1, 2, 5, 10, 15, 25, 35, 50, 75, 100, 150, 200, 300],
    note: "For study: the photo's own principal components.",
  },
};

const codec = () => byId('codec').value;
const scale = () => STUDY_CODECS[codec()] ?? TARGETS[byId('target').value];

function showValue() {
  const { value, text = String } = scale();
  byId('level-value').textContent = text(value);
  byId('level').setAttribute('aria-valuetext', text(value));
}

function showControls() {
  const format = FORMATS[codec()];
  const { label, values, value } = scale();
  byId('codec-note').textContent = (format ?? scale()).note;
  byId('effort-field').hidden = byId('metadata-field').hidden = !format;
  byId('target-field').hidden = !format || format.exact;
  byId('level-field').hidden = Boolean(format?.exact);
  byId('level-name').textContent = label;
  Object.assign(byId('level'), { min: 1, max: values.length, value: values.indexOf(value) + 1 });
  showValue();
}

// The chosen size, or `most` pixels a side if that is less.
export function bounds(most = Infinity) {
  const side = Math.min(Number(byId('side').value) || Infinity, most);
  return side === Infinity ? {} : { width: side, height: side };
}

export const jpegOptions = () =>
  ({ quality: TARGETS.quality.value, effort: byId('effort').value, ...bounds() });

export function compressOptions() {
  const format = FORMATS[codec()];
  const metadata = byId('metadata').value;
  return {
    ...codec() !== 'jpeg' && { codec: codec() },
    ...!format?.exact && { [scale().option]: scale().value },
    ...format && { effort: byId('effort').value },
    ...bounds(),
    ...format && metadata && { metadata },
  };
}

export function startSettings(onChange) {
  byId('formats-group').append(
    ...Object.entries(FORMATS).map(([value, { name }]) => html('option', { value }, name)));
  byId('study-group').append(...Object.keys(STUDY_CODECS).map((name) => html('option', {}, name)));
  showControls();
  for (const id of ['codec', 'side', 'target', 'effort', 'metadata']) {
    byId(id).addEventListener('change', () => {
      showControls();
      onChange();
    });
  }
  byId('level').addEventListener('input', () => {
    scale().value = scale().values[byId('level').value - 1];
    showValue();
    onChange();
  });
}
