// Next.js standalone. The project is deleted before its servers start.
// @module-tag release
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { beforeAll, expect, inject, onTestFinished, test, vi } from 'vitest';
import { ANSWERS, copyOf, execute } from './consumer.js';
import { tools } from './runtimes.js';

const external = { serverExternalPackages: ['fsinfo'] };
const FORMS = {
  'Turbopack, with no configuration': { flag: '--turbopack', config: {} },
  'Turbopack, with fsinfo external': { flag: '--turbopack', config: external },
  'webpack, with fsinfo external': { flag: '--webpack', config: external },
};

const env = { ...process.env, NEXT_TELEMETRY_DISABLED: '1' };
const servers = {};

beforeAll(() => {
  const cwd = copyOf(inject('installed'));
  execute('cp', ['-a', '--reflink=auto', `${tools()}/.`, `${cwd}/node_modules`]);
  const [definitions] = readFileSync(`${cwd}/app.mjs`, 'utf8').split('\nanswers()');
  mkdirSync(`${cwd}/app`);
  writeFileSync(
    `${cwd}/app/route.js`,
    `${definitions}
    export const dynamic = 'force-dynamic';
    export const GET = async () => Response.json(await answers().catch(String));`,
  );
  for (const [name, { flag, config }] of Object.entries(FORMS)) {
    const settings = JSON.stringify({ output: 'standalone', ...config });
    writeFileSync(`${cwd}/next.config.js`, `export default ${settings};`);
    execute('node_modules/.bin/next', ['build', flag], { cwd, env });
    servers[name] = `${mkdtempSync(`${inject('work')}/next-`)}/standalone`;
    renameSync(`${cwd}/.next/standalone`, servers[name]);
    rmSync(`${cwd}/.next`, { recursive: true });
  }
  rmSync(cwd, { recursive: true });
});

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

test.for(Object.keys(FORMS))('%s', async (name) => {
  const port = await freePort();
  const server = spawn(process.execPath, [`${servers[name]}/server.js`], {
    env: { ...env, HOSTNAME: '127.0.0.1', PORT: String(port) },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  onTestFinished(() => server.kill('SIGKILL'));
  const response = await vi.waitFor(() => fetch(`http://127.0.0.1:${port}/`), 120_000);
  expect(await response.text()).toBe(JSON.stringify(ANSWERS));
});
