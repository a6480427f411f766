// Builds and starts the real server on loopback. It needs no package, so e2e/interop uses it too.

import {execFileSync, spawn} from 'node:child_process';
import {once} from 'node:events';
import {mkdtempSync, rmSync} from 'node:fs';
import {tmpdir} from 'node:os';
import path from 'node:path';
import {createInterface} from 'node:readline';
import {fileURLToPath} from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** @param {string[]} flags */
export async function startServer(...flags) {
  const data = mkdtempSync(path.join(tmpdir(), 'hedgeway-'));
  const binary = path.join(data, 'server');
  execFileSync('go', ['build', '-ldflags=-s', '-o', binary, './cmd/server'], {cwd: root, stdio: 'inherit'});
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('HEDGEWAY_')));
  const server = spawn(binary, ['--listen', '127.0.0.1:0', '--data-dir', data, '--log-format', 'json', ...flags], {
    env,
    stdio: ['ignore', 'inherit', 'pipe'],
  });
  const exited = once(server, 'exit');
  const url = await new Promise((resolve, reject) => {
    createInterface(server.stderr).on('line', (line) => line.includes('"listening"') && resolve(JSON.parse(line).url));
    exited.then(([code]) => reject(new Error(`the server exited with ${code}`)));
  });
  while (!(await fetch(`${url}/readyz`)).ok) await new Promise((resolve) => setTimeout(resolve, 50));
  return {
    url,
    async stop() {
      server.kill('SIGKILL');
      await exited;
      rmSync(data, {recursive: true});
    },
  };
}
