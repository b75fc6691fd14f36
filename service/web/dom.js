// Text only ever enters the page as text nodes, so nothing from a file or a reply becomes markup.

export const byId = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export const html = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export function setNote(id, text, failed = false) {
  byId(id).textContent = text;
  byId(id).classList.toggle('failed', failed);
}

// Points a link or an image at a blob, or at nothing, and frees the one it had.
export function attachBlob(node, attribute, blob) {
  const old = node.getAttribute(attribute);
  if (blob) node.setAttribute(attribute, URL.createObjectURL(blob));
  else node.removeAttribute(attribute);
  if (old) URL.revokeObjectURL(old);
}

export const clamp = (value, least, most) => Math.min(most, Math.max(least, value));
