// Calls to the API, and the key that they may need.

let key = '';
let onKeyNeeded = () => {};

export function useKey(newKey) {
  // A header holds bytes, so this spells the key in UTF-8 as curl would send it.
  key = String.fromCharCode(...new TextEncoder().encode(newKey));
}

export const hasKey = () => key !== '';

export function whenKeyNeeded(listener) {
  onKeyNeeded = listener;
}

// Relative to the page, so that a proxy may serve both under a prefix.
export const routeUrl = (route, options) =>
  new URL(`v1/${route}?${new URLSearchParams(options)}`, document.baseURI).href;

async function problemOf(request) {
  try {
    const { detail } = JSON.parse(await request.response.text());
    if (detail) return new Error(detail);
  } catch {
    // A proxy's own error page isn't JSON.
  }
  return new Error(`The server answered with status ${request.status}.`);
}

// Resolves to the reply's body and report. onProgress gets the share that has been uploaded.
export function post(route, options, body, { signal, onProgress } = {}) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const request = new XMLHttpRequest();  // fetch can't report an upload's progress
    request.open('POST', routeUrl(route, options));
    request.responseType = 'blob';
    if (key) request.setRequestHeader('Authorization', `Bearer ${key}`);
    request.upload.onprogress = (event) => onProgress?.(event.loaded / event.total);
    request.onabort = () => reject(signal.reason);
    request.onerror = () => reject(new Error(
      "The request didn't get through. Check that the server is up and the file is still there."));
    request.onload = async () => {
      if (request.status === 401) onKeyNeeded();
      if (request.status !== 200) return reject(await problemOf(request));
      const report = request.getResponseHeader('Tessera-Metrics');
      resolve({ blob: request.response, report: report && JSON.parse(report) });
    };
    signal?.addEventListener('abort', () => request.abort());
    request.send(body);
  });
}

export async function postForJson(route, options, body, control) {
  const { blob } = await post(route, options, body, control);
  const value = JSON.parse(await blob.text());
  control.signal.throwIfAborted();
  return value;
}

// Work of which only the latest matters: starting it again cancels what was under way.
export class LatestOnly {
  #controller = new AbortController();

  cancel() {
    this.#controller.abort();
  }

  // The pause lets a slider settle before the server is troubled.
  start(work, onError, pauseMs = 0) {
    this.cancel();
    this.#controller = new AbortController();
    const { signal } = this.#controller;
    setTimeout(async () => {
      try {
        if (!signal.aborted) await work(signal);
      } catch (error) {
        if (!signal.aborted) onError(error);
      }
    }, pauseMs);
  }
}
