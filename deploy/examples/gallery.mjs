// Stores a photo's thumbnail, preview and full size: node gallery.mjs PHOTO FOLDER
import { randomUUID } from "node:crypto";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const { TESSERA_URL = "http://127.0.0.1:8080", TESSERA_API_KEY } = process.env;
const ATTEMPTS = 6;
const PASSING = new Set([408, 502, 503, 504]); // any other failure would only happen again

// The photo or the options are at fault. The message is fit to show to whoever uploaded it.
class Refused extends Error {}

async function postOnce(target, photo, headers) {
  const signal = AbortSignal.timeout(150_000);
  const reply = await fetch(TESSERA_URL + target, { method: "POST", body: photo, headers, signal });
  const body = Buffer.from(await reply.arrayBuffer());
  const type = reply.headers.get("Content-Type");
  if (reply.ok) return body;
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

// Each part has a Content-Length, so its bytes needn't be searched for the boundary.
function* parts(body) {
  for (let at = 0, headEnd; (headEnd = body.indexOf("\r\n\r\n", at)) >= 0; ) {
    const head = body.toString("latin1", at, headEnd);
    const header = (name) => head.match(new RegExp(`^${name}: (.*)`, "m"))[1];
    at = headEnd + 4 + Number(header("Content-Length"));
    yield {
      name: header("Content-Disposition").match(/filename="(.*?)"/)[1],
      report: JSON.parse(header("Tessera-Metrics")),
      jpeg: body.subarray(headEnd + 4, at),
    };
  }
}

async function store(photo, folder) {
  const target = "/v1/renditions?sizes=256,1440,full&metadata=no-location";
  const body = await post(target, await readFile(photo));
  await mkdir(folder, { recursive: true });
  for (const { name, report, jpeg } of parts(body)) {
    await writeFile(join(folder, name), jpeg);
    console.log(`${name}: ${report.output.bytes} bytes`);
    for (const warning of report.warnings) console.error(`${name}: ${warning.detail}`);
  }
}

try {
  if (process.argv.length !== 4) throw new Refused("Usage: node gallery.mjs PHOTO FOLDER");
  await store(process.argv[2], process.argv[3]);
} catch (error) {
  console.error(error instanceof Refused ? error.message : error);
  process.exitCode = 1;
}
