// The controls that choose a codec and how hard it compresses.

import { byId, html } from './dom.js';

const QUALITIES = Array.from({ length: 100 }, (_, i) => i + 1);

// `values` run from the smallest file to the best picture.
const CODECS = {
  jpeg: {
    option: 'quality', label: 'Quality', values: QUALITIES, value: 80,
    note: 'A standard JPEG that opens anywhere.',
  },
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

const chosen = () => CODECS[byId('codec').value];

function showValue() {
  byId('level-value').textContent = chosen().value;
  byId('level').setAttribute('aria-valuetext', chosen().value);
}

function showCodec() {
  const { label, values, value, note } = chosen();
  byId('level-name').textContent = label;
  byId('codec-note').textContent = note;
  byId('effort-field').hidden = chosen() !== CODECS.jpeg;
  Object.assign(byId('level'), { min: 1, max: values.length, value: values.indexOf(value) + 1 });
  showValue();
}

export const jpegOptions = () => ({ quality: CODECS.jpeg.value, effort: byId('effort').value });

export function compressOptions() {
  if (chosen() === CODECS.jpeg) return jpegOptions();
  return { codec: byId('codec').value, [chosen().option]: chosen().value };
}

export function startSettings(onChange) {
  byId('codec').append(...Object.keys(CODECS).map((name) => html('option', {}, name)));
  showCodec();
  byId('codec').addEventListener('change', () => {
    showCodec();
    onChange();
  });
  byId('effort').addEventListener('change', onChange);
  byId('level').addEventListener('input', () => {
    chosen().value = chosen().values[byId('level').value - 1];
    showValue();
    onChange();
  });
}
