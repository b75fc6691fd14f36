// A result's report in plain words, its download and its curl command.

import { attachBlob, byId, html } from './dom.js';
import { hasKey, routeUrl } from './server.js';

// Every other codec writes a .tsr stream.
const EXTENSIONS = { jpeg: 'jpg', webp: 'webp', avif: 'avif', png: 'png' };
const extensionOf = (codec) => EXTENSIONS[codec] ?? 'tsr';

export const resultName = (file, codec) =>
  `${file.name.replace(/(.)\.[^.]*$/, '$1')}-tessera.${extensionOf(codec)}`;

export const isResized = ({ input, output }) =>
  input.width !== output.width || input.height !== output.height;

export function sizeText(bytes) {
  if (bytes < 1000) return `${bytes} bytes`;
  if (bytes < 999500) return `${(bytes / 1e3).toPrecision(3)} kB`;
  return `${(bytes / 1e6).toPrecision(3)} MB`;
}

function headline({ input, output }) {
  const share = output.bytes / input.bytes;
  const size = sizeText(output.bytes);
  if (share >= 2) return `${size}, ${share.toFixed(1)} times as large`;
  const percent = Math.min(99, Math.round(100 * Math.abs(1 - share)));
  if (percent === 0) return `${size}, about the same size`;
  return `${size}, ${percent}% ${share < 1 ? 'smaller' : 'larger'}`;
}

// A rough guide. PSNR alone is too kind to a smooth photo whose texture has gone.
const VERDICTS = [
  [40, 0.97, 'very close to the original'],
  [34, 0.93, 'close to the original, though zooming in may show changes'],
  [28, 0.85, 'short of fine detail'],
  [-Infinity, -Infinity, 'clearly changed'],
];

function fidelityText({ mse, psnr, ssim, score }) {
  if (psnr === null) return 'Every pixel is the same as in the original.';
  if (score) return `It scores ${score.toFixed(1)}, where 50 is fair, 70 good and 90 excellent.`;
  const [, , verdict] = VERDICTS.find(([leastPsnr, leastSsim]) =>
    psnr >= leastPsnr && (ssim ?? 1) >= leastSsim);
  const figures = `PSNR ${psnr.toFixed(1)} dB${ssim === null ? '' : `, SSIM ${ssim.toFixed(3)}`}`;
  return `It is ${verdict}: a typical value is off by ${Math.sqrt(mse).toFixed(1)} ` +
    `of 255 (${figures}).`;
}

function sentences({ input, output, fidelity, crosscheck, timing_ms: timing, bits_per_pixel: bits }) {
  const check = !EXTENSIONS[output.codec]
    ? 'It read back exactly as written. Only Tessera opens a .tsr file.'
    : `${crosscheck.reference} decoded it and agreed.`;
  const size = isResized({ input, output }) ? ` is ${output.width} × ${output.height}, and` : '';
  return [
    `Your ${input.width} × ${input.height} ${input.format.toUpperCase()} was ` +
      `${sizeText(input.bytes)}. The result${size} takes ${bits.toFixed(2)} bits a pixel.`,
    output.lossless && output.codec === 'jpeg' &&
      'Compressing it again would have made it larger, so it was only repacked.',
    fidelityText(fidelity),
    `It took ${Math.ceil(timing.total)} ms. ${check}`,
  ].filter(Boolean);
}

const shellWord = (text) => /^[\w@.,/+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

export function curlCommand(options, from, to) {
  const path = (name) => (name.startsWith('-') ? `./${name}` : name);
  return [
    'curl --fail',
    hasKey() && '-H "Authorization: Bearer $TESSERA_API_KEY"',
    `--data-binary ${shellWord(`@${path(from)}`)}`,
    shellWord(routeUrl('compress', options)),
    `-o ${shellWord(path(to))}`,
  ].filter(Boolean).join(' ');
}

// What is shown no longer matches the settings, so it can't be downloaded.
export function markStale() {
  byId('studio').classList.add('stale');
  attachBlob(byId('download'), 'href', null);
}

export function showResult(file, options, { blob, report }) {
  const name = resultName(file, report.output.codec);
  byId('studio').classList.remove('stale');
  byId('headline').textContent = headline(report);
  byId('report').replaceChildren(...sentences(report).map((text) => html('p', {}, text)));
  byId('warnings').replaceChildren(...report.warnings.map(({ detail }) => html('li', {}, detail)));
  attachBlob(byId('download'), 'href', blob);
  byId('download').download = name;
  byId('download').textContent = `Download the .${extensionOf(report.output.codec)}`;
  byId('curl').textContent = curlCommand(options, file.name, name);
  byId('copy').textContent = 'Copy';
}

export function startReport() {
  byId('copy').addEventListener('click', async () => {
    getSelection().selectAllChildren(byId('curl'));
    try {
      await navigator.clipboard.writeText(byId('curl').textContent);
      byId('copy').textContent = 'Copied';
    } catch {
      byId('copy').textContent = 'Selected';  // plain HTTP from another host has no clipboard
    }
  });
}
