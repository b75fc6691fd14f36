// Stores a photo's thumbnail, preview and placeholder: node gallery.mjs PHOTO FOLDER
import { randomUUID } from "node:crypto";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const { TESSERA_URL = "http://127.0.0.1:8080", TESSERA_API_KEY } = process.env;
const RENDITIONS = new URLSearchParams({
  "thumb.codec": "webp",
  "thumb.width": 250,
  "thumb.height": 250,
  "preview.width": 1440,
  "preview.height": 1440,
  fit: "outside",
  metadata: "no-location",
  placeholder: true,
  response: "form",
});
const ATTEMPTS = 6;
const PASSING = new Set([408, 502, 503, 504]); // any other failure would only happen again

// The photo or the options are at fault. The message is fit to show to whoever uploaded it.
class Refused extends Error {}

async function postOnce(target, photo, headers) {
  const signal = AbortSignal.timeout(150_000);
  const reply = await fetch(TESSERA_URL + target, { method: "POST", body: photo, headers, signal });
  if (reply.ok) return await reply.formData();
  const body = await reply.text();
  const type = reply.headers.get("Content-Type");
  const lasting = !PASSING.has(reply.status);
  if (lasting && type === "application/problem+json") {
    const { code, detail } = JSON.parse(body);
    throw Object.assign(new Refused(`${code}: ${detail}`), { lasting });
  }
  const pause = Number(reply.headers.get("Retry-After"));
  throw Object.assign(new Error(`HTTP ${reply.status}`), { lasting, pause });
}

// Tessera keeps no state, so a retry is always safe.
async function post(target, photo) {
  const headers = { "X-Request-Id": randomUUID() };
  if (TESSERA_API_KEY) headers.Authorization = `Bearer ${TESSERA_API_KEY}`;
  for (let attempt = 1; ; attempt++) {
    try {
      return await postOnce(target, photo, headers);
    } catch (error) {
      if (error.lasting || attempt === ATTEMPTS) throw error;
      // At random, so that clients refused together don't come back together.
      await sleep(1000 * ((error.pause || 0) + Math.random() * 0.25 * 2 ** attempt));
    }
  }
}

async function store(photo, folder) {
  const form = await post(`/v1/renditions?${RENDITIONS}`, await readFile(photo));
  const reports = JSON.parse(form.get("report"));
  await mkdir(folder, { recursive: true });
  for (const [name, report] of Object.entries(reports)) {
    const file = form.get(name);
    await writeFile(join(folder, file.name), Buffer.from(await file.arrayBuffer()));
    console.log(`${file.name}: ${report.output.bytes} bytes`);
    for (const warning of report.warnings) console.error(`${file.name}: ${warning.detail}`);
  }
  await writeFile(join(folder, "placeholder.json"), JSON.stringify(reports.thumb.placeholder));
}

try {
  if (process.argv.length !== 4) throw new Refused("Usage: node gallery.mjs PHOTO FOLDER");
  await store(process.argv[2], process.argv[3]);
} catch (error) {
  console.error(error instanceof Refused ? error.message : error);
  process.exitCode = 1;
}
