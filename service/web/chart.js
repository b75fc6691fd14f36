// Size against quality: a line for each codec of a comparison.

import { byId, html, svg } from './dom.js';
import { sizeText } from './report.js';

// Colours that people with colour blindness can tell apart (Okabe and Ito), and a shape for each.
const STYLES = [
  ['#0072b2', 'M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0'],
  ['#e69f00', 'M-4-4h8v8h-8z'],
  ['#009e73', 'M0-5L5 4H-5z'],
  ['#cc79a7', 'M0-5.5L5.5 0L0 5.5L-5.5 0z'],
  ['#56b4e9', 'M0 5L5-4H-5z'],
  ['#d55e00', 'M-5-1.7h3.3v-3.3h3.4v3.3h3.3v3.4h-3.3v3.3h-3.4v-3.3h-3.3z'],
];
const AXIS_NAMES = { psnr: 'PSNR in dB (higher is closer)', ssim: 'SSIM (1 is identical)' };
const MARGIN = { left: 54, right: 14, top: 10, bottom: 44 };

let codecs = [];
let results = [];

const optionsText = ({ options }) =>
  Object.entries(options).map(([name, value]) => `${name}=${value}`).join(' ');

function mark(index, x, y, ...children) {
  const [fill, d] = STYLES[index % STYLES.length];
  return svg('path', { d, fill, transform: `translate(${x} ${y})` }, ...children);
}

// Both return round values that span least to most.
function linearTicks(least, most) {
  const rough = Math.max(most - least, 0.01) / 7;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((times) => times * power >= rough);
  const first = Math.floor(least / step);
  const count = Math.max(2, Math.ceil(most / step) - first + 1);
  return Array.from({ length: count }, (_, i) => Number(((first + i) * step).toPrecision(6)));
}

function logTicks(least, most) {
  const all = [];
  for (let power = -7; power < 6; ++power) all.push(...[1, 2, 5].map((n) => Number(`${n}e${power}`)));
  return all.slice(all.findLastIndex((tick) => tick <= least), all.findIndex((tick) => tick > most) + 1);
}

function scaleOf(ticks, from, to, shape = (value) => value) {
  const [first, last] = [shape(ticks[0]), shape(ticks.at(-1))];
  return (value) => from + (to - from) * (shape(value) - first) / (last - first);
}

function draw() {
  const measure = byId('measure').value;
  const width = byId('chart').clientWidth;
  // An exact result has no PSNR, and a tiny image has no SSIM.
  const points = results.filter(({ fidelity }) => fidelity[measure] !== null);
  if (points.length === 0 || width === 0) {
    byId('chart').replaceChildren(results.length > 0 ? 'No result has this measure.' : '');
    return;
  }
  const height = width < 600 ? 320 : 380;
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const sizes = points.map((point) => point.bits_per_pixel);
  const scores = points.map((point) => point.fidelity[measure]);
  const xTicks = logTicks(Math.min(...sizes), Math.max(...sizes));
  const yTicks = linearTicks(Math.min(...scores), Math.max(...scores));
  const x = scaleOf(xTicks, MARGIN.left, right, Math.log);
  const y = scaleOf(yTicks, bottom, MARGIN.top);
  const labelEvery = Math.ceil(xTicks.length * 36 / (right - MARGIN.left));

  const chart = svg('svg', {
    width, height, role: 'img', 'aria-label': 'Size against quality. The figures follow as a table.',
  });
  const label = (text, attributes) => svg('text', { 'text-anchor': 'middle', ...attributes }, text);
  xTicks.forEach((tick, i) => {
    chart.append(svg('line', { x1: x(tick), x2: x(tick), y1: MARGIN.top, y2: bottom }));
    if (i % labelEvery === 0) chart.append(label(tick, { x: x(tick), y: bottom + 17 }));
  });
  for (const tick of yTicks) {
    chart.append(svg('line', { x1: MARGIN.left, x2: right, y1: y(tick), y2: y(tick) }),
      label(tick, { x: MARGIN.left - 6, y: y(tick) + 4, 'text-anchor': 'end' }));
  }
  chart.append(
    label('Size in bits per pixel (log scale)',
      { class: 'axis-name', x: (MARGIN.left + right) / 2, y: height - 5 }),
    label(AXIS_NAMES[measure],
      { class: 'axis-name', transform: `translate(12 ${(MARGIN.top + bottom) / 2}) rotate(-90)` }));

  codecs.forEach((codec, index) => {
    const own = points.filter((point) => point.codec === codec);
    const place = (point) => [x(point.bits_per_pixel), y(point.fidelity[measure])];
    chart.append(
      svg('polyline', { points: own.map(place).join(' '), stroke: STYLES[index % STYLES.length][0] }),
      ...own.map((point) => mark(index, ...place(point),
        svg('title', {}, `${codec} ${optionsText(point)}: ${sizeText(point.bytes)}`))));
  });
  byId('chart').replaceChildren(chart);
}

function table() {
  const row = (tag, cells) => html('tr', {}, ...cells.map((cell) => html(tag, {}, cell)));
  return html('table', {},
    row('th', ['Codec', 'Options', 'Size', 'Bits per pixel', 'PSNR', 'SSIM', 'Encoding']),
    ...results.map((result) => row('td', [
      result.codec, optionsText(result), sizeText(result.bytes), result.bits_per_pixel.toFixed(3),
      result.fidelity.psnr?.toFixed(2) ?? 'exact', result.fidelity.ssim?.toFixed(4) ?? 'none',
      `${Math.ceil(result.timing_ms.shared + result.timing_ms.encode)} ms`,
    ])));
}

export function showComparison(newResults) {
  results = newResults;
  draw();
  byId('legend').hidden = results.length === 0;
  byId('chart-table').replaceChildren(table());
  byId('chart-figures').hidden = results.length === 0;
}

// A codec keeps its colour and shape whichever results have come so far.
export function startChart(names) {
  codecs = names;
  byId('legend').append(...codecs.map((codec, index) =>
    html('li', {}, svg('svg', { width: 12, height: 12, 'aria-hidden': true }, mark(index, 6, 6)), codec)));
  byId('measure').addEventListener('change', draw);
  addEventListener('resize', draw);
}
