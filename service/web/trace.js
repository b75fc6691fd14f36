// One block's way through the JPEG encoder and back, step by step.

import { byId, html } from './dom.js';

const asShade = (value) => ({
  style: `background: rgb(${value} ${value} ${value}); color: ${value < 118 ? '#fff' : '#000'}`,
});

function asSigned(value) {
  if (value === 0) return { class: 'zero' };
  const strength = Math.min(0.6, 0.1 + Math.log2(Math.abs(value)) / 16);
  return { style: `background: rgb(${value > 0 ? '230 159 0' : '60 150 230'} / ${strength})` };
}

const grid = (rows, look = () => ({})) => html('table', {}, ...rows.map((row) =>
  html('tr', {}, ...row.map(Math.round).map((value) => html('td', look(value), value)))));

function zigzag(values) {
  const used = Math.max(1, values.findLastIndex((value) => value !== 0) + 1);
  const rest = used < values.length ? `, then ${values.length - used} zeros` : '';
  return html('p', { class: 'sequence' }, values.slice(0, used).join(' ') + rest);
}

function meaning({ kind, run, value }) {
  if (kind === 'dc') return `DC changes by ${value}`;
  if (kind === 'zrl') return '16 zeros';
  if (kind === 'eob') return 'end of block';
  return run > 0 ? `skip ${run}, then ${value}` : `${value}`;
}

const symbols = (list) => html('ol', { class: 'symbols' }, ...list.map((symbol) =>
  html('li', {}, meaning(symbol), html('code', {}, symbol.code, html('b', {}, symbol.amplitude)))));

export function showTrace(trace) {
  const steps = [
    ['Pixels (brightness)', grid(trace.pixels, asShade)],
    ['Less 128, through the DCT', grid(trace.dct, asSigned)],
    ['Quantiser steps', grid(trace.steps)],
    ['Quantised: where detail is lost', grid(trace.quantized, asSigned)],
    ['In zigzag order', zigzag(trace.zigzag)],
    [`Symbols: ${trace.bit_count} bits, down from 512`, symbols(trace.symbols)],
    ['Multiplied back by the steps', grid(trace.dequantized, asSigned)],
    ['Decoded pixels', grid(trace.decoded, asShade)],
  ];
  byId('trace').replaceChildren(...steps.map(([title, body], i) =>
    html('figure', {}, html('figcaption', {}, `${i + 1}. ${title}`), body)));
}
