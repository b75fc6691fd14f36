// A lake among hills at sunset, for a visitor with no photo at hand. It has what tests a codec: a
// smooth sky, sharp ridges, fine texture and a little grain. It is the same every time.

import { clamp } from './dom.js';

const [WIDTH, HEIGHT, SHORE] = [1200, 800, 540];
const SUN = { x: 750, y: 200 };
// Furthest first: the mean height of each ridge, and its colour.
const HILLS = [[310, [150, 125, 160]], [385, [85, 90, 130]], [470, [35, 65, 70]]];

const mix = (from, to, share) => from + (to - from) * share;

// From -1 to 1, and unrelated from one whole point to the next.
function hash(x, y) {
  let bits = Math.imul(x, 0x27d4eb2d) ^ Math.imul(y, 0x165667b1);
  bits = Math.imul(bits ^ bits >>> 15, 0x2c1b3c6d);
  return Math.imul(bits ^ bits >>> 13, 0x297a2d39) / 2 ** 31;
}

function smoothNoise(x, y) {
  const [left, top] = [Math.floor(x), Math.floor(y)];
  const ease = (share) => share * share * (3 - 2 * share);
  const across = ease(x - left);
  return mix(mix(hash(left, top), hash(left + 1, top), across),
    mix(hash(left, top + 1), hash(left + 1, top + 1), across), ease(y - top));
}

// Noise at every scale from `cell` pixels down to two.
function roughness(x, y, cell, fading) {
  let total = 0;
  for (let strength = 1; cell >= 2; cell /= 2, strength *= fading) {
    total += strength * smoothNoise(x / cell + cell, y / cell);
  }
  return total;
}

function sky(x, y) {
  const low = (y / SHORE) ** 1.3;
  const cloud = clamp(1.8 * roughness(x / 4, y, 64, 0.6) - 0.3, 0, 2);
  const fromSun = Math.hypot(x - SUN.x, y - SUN.y);
  const glow = 110 * Math.exp(-fromSun / 80) + 150 * clamp(35 - fromSun, 0, 1);
  return [
    mix(50, 330, low) + 45 * cloud + glow,
    mix(100, 205, low) + 25 * cloud + 0.85 * glow,
    mix(180, 120, low) + 12 * cloud + 0.5 * glow,
  ];
}

function paintLand(pixels) {
  for (let x = 0; x < WIDTH; ++x) {
    const ridges = HILLS.map(([level]) => level + 50 * roughness(x, level, 256, 0.55));
    for (let y = 0; y < SHORE; ++y) {
      const colour = y < Math.min(...ridges) + 1 ? sky(x, y) : [0, 0, 0];
      HILLS.forEach(([, rock], hill) => {
        const cover = clamp(y - ridges[hill], 0, 1);
        if (cover === 0) return;
        const shade = 11 * roughness(x, y + 1000 * hill, 32, 0.9);
        for (let c = 0; c < 3; ++c) colour[c] = mix(colour[c], rock[c] + shade, cover);
      });
      const at = 4 * (y * WIDTH + x);
      for (let c = 0; c < 3; ++c) pixels[at + c] = colour[c] + 2 * hash(x, y);
    }
  }
}

function paintLake(pixels) {
  const tint = [0.7, 0.78, 0.88];
  for (let depth = 0; depth < HEIGHT - SHORE; ++depth) {
    for (let x = 0; x < WIDTH; ++x) {
      const ripple = roughness(x / 12, depth, 4, 1) * (2 + depth / 25);
      const mirrored = Math.round(clamp(SHORE - 1 - 1.5 * depth + ripple, 0, SHORE - 1));
      const [from, to] = [4 * (mirrored * WIDTH + x), 4 * ((SHORE + depth) * WIDTH + x)];
      for (let c = 0; c < 3; ++c) pixels[to + c] = pixels[from + c] * tint[c];
    }
  }
}

export async function drawSample() {
  const image = new ImageData(WIDTH, HEIGHT);
  image.data.fill(255);
  paintLand(image.data);
  paintLake(image.data);
  const canvas = Object.assign(document.createElement('canvas'), { width: WIDTH, height: HEIGHT });
  canvas.getContext('2d').putImageData(image, 0, 0);
  const png = await new Promise((resolve) => canvas.toBlob(resolve));
  return new File([png], 'sample.png', { type: png.type });
}
