// A `tessera serve` on loopback, held to chosen cores.
import {execFileSync, spawn} from 'node:child_process';
import {once} from 'node:events';
import {readFileSync} from 'node:fs';
import http from 'node:http';
import {createInterface} from 'node:readline';

function statusField(pid, name) {
  return readFileSync(`/proc/${pid}/status`, 'utf8').match(`${name}:\\s*(\\S+)`)[1];
}

export const allowedCores = statusField(process.pid, 'Cpus_allowed_list')
  .split(',')
  .flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({length: last - first + 1}, (_, i) => first + i);
  });

// Children inherit it, so the client, sharp and the server all share these cores.
export function useCores(count) {
  execFileSync('taskset', ['-apc', allowedCores.slice(0, count).join(), String(process.pid)]);
}

export async function withServer(binary, threads, use) {
  const flags = ['serve', '--port', '0', '--threads', String(threads)];
  const child = spawn(binary, flags, {stdio: ['ignore', 'pipe', 'ignore']});
  const agent = new http.Agent({keepAlive: true});
  try {
    const {value: greeting} = await createInterface(child.stdout)[Symbol.asyncIterator]().next();
    if (!greeting) throw new Error(`${binary} didn't start`);
    const url = greeting.split(' ').at(-1);
    return await use({
      mebibytes: (field) => statusField(child.pid, field) / 1024,
      async score(original, result) {
        const body = new FormData();
        body.set('original', new Blob([original]), 'original');
        body.set('result', new Blob([result]), 'result');
        const reply = await fetch(`${url}/v1/score`, {method: 'POST', body});
        if (!reply.ok) throw new Error(`/v1/score gave ${reply.status}`);
        return (await reply.json()).score;
      },
      async compress(photo, query, route = 'compress') {
        const request = http.request(`${url}/v1/${route}?${query}`, {method: 'POST', agent});
        const [reply] = await once(request.end(photo), 'response');
        if (reply.statusCode !== 200) throw new Error(`${query} gave ${reply.statusCode}`);
        await once(reply.resume(), 'end');
        return reply.headers;
      },
    });
  } finally {
    agent.destroy();
    child.kill('SIGKILL');
  }
}
