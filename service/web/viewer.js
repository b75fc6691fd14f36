// Before and after under one divider, with zoom, panning and a choice of block.

import { attachBlob, byId, clamp } from './dom.js';

const BLOCK = 8;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const viewport = byId('viewport');
const picture = byId('picture');
let size = { width: 1, height: 1 };
let block = { x: 0, y: 0 };
let scale = 1;

export const chosenBlock = () => block;

// The divider belongs to the window on the photo, so it stays in sight as the photo pans.
function placeDivider() {
  const left = viewport.clientWidth * byId('split').value / 100;
  byId('divider').style.left = `${left}px`;
  const inset = viewport.getBoundingClientRect().left + left - picture.getBoundingClientRect().left;
  byId('after').style.clipPath = `inset(0 0 0 ${Math.max(0, inset)}px)`;
}

function placeMarker() {
  const within = (length, start) => `${Math.min(BLOCK, length - start) * scale}px`;
  Object.assign(byId('marker').style, {
    left: `${block.x * scale}px`,
    top: `${block.y * scale}px`,
    width: within(size.width, block.x),
    height: within(size.height, block.y),
  });
}

function layOut() {
  const fit = Math.min(viewport.offsetWidth / size.width, viewport.offsetHeight / size.height);
  scale = Number(byId('zoom').value) || fit;
  picture.style.width = `${Math.max(1, Math.floor(size.width * scale))}px`;
  picture.style.height = `${Math.max(1, Math.floor(size.height * scale))}px`;
  picture.classList.toggle('enlarged', scale >= 2);
  viewport.style.overflow = scale > fit ? 'auto' : 'hidden';
  placeMarker();
  placeDivider();
}

function centreOnBlock() {
  viewport.scrollTo((block.x + BLOCK / 2) * scale - viewport.clientWidth / 2,
    (block.y + BLOCK / 2) * scale - viewport.clientHeight / 2);
}

function chooseBlock(x, y) {
  const corner = (place, length) => Math.floor(clamp(place, 0, length - 1) / BLOCK) * BLOCK;
  block = { x: corner(x, size.width), y: corner(y, size.height) };
  placeMarker();
}

export function startPhoto({ width, height }) {
  size = { width, height };
  byId('zoom').value = '0';
  layOut();
  chooseBlock(width / 3, height / 2);
}

// Resolves to whether the browser could show it.
export function showImage(id, blob) {
  const image = byId(id);
  return new Promise((resolve) => {
    image.onload = () => resolve(true);
    image.onerror = () => resolve(false);
    attachBlob(image, 'src', blob);
  });
}

// Calls onMove while the pointer that pressed `node` is held.
function follow(node, press, onMove) {
  node.setPointerCapture(press.pointerId);
  node.addEventListener('pointermove', onMove);
  node.addEventListener('lostpointercapture',
    () => node.removeEventListener('pointermove', onMove), { once: true });
}

function listenToPointer(onBlock) {
  byId('divider').addEventListener('pointerdown', (press) => follow(byId('divider'), press, (move) => {
    const left = move.clientX - viewport.getBoundingClientRect().left;
    byId('split').value = 100 * left / viewport.clientWidth;
    placeDivider();
  }));

  let panned = false;
  picture.addEventListener('pointerdown', (press) => {
    panned = false;
    if (press.pointerType !== 'mouse') return;  // a finger scrolls by itself
    const { scrollLeft, scrollTop } = viewport;
    follow(picture, press, (move) => {
      const [across, down] = [move.clientX - press.clientX, move.clientY - press.clientY];
      panned ||= Math.hypot(across, down) > 4;
      if (panned) viewport.scrollTo(scrollLeft - across, scrollTop - down);
    });
  });
  picture.addEventListener('click', (click) => {
    if (panned) return;
    const { left, top } = picture.getBoundingClientRect();
    chooseBlock((click.clientX - left) / scale, (click.clientY - top) / scale);
    onBlock();
  });
}

export function startViewer(onBlock) {
  new ResizeObserver(layOut).observe(byId('stage'));
  viewport.addEventListener('scroll', placeDivider);
  byId('split').addEventListener('input', placeDivider);
  byId('zoom').addEventListener('change', () => {
    layOut();
    centreOnBlock();
  });
  listenToPointer(onBlock);
  viewport.addEventListener('keydown', (event) => {
    if (!ARROWS[event.key] || event.altKey || event.metaKey) return;
    event.preventDefault();
    const [across, down] = ARROWS[event.key].map((way) => way * BLOCK * (event.shiftKey ? 10 : 1));
    chooseBlock(block.x + across, block.y + down);
    centreOnBlock();
    onBlock();
  });
}
