import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test, vi } from 'vitest';
import { directory, mount, scratch, tmpfs, umount } from '../support/mounts.js';
import { mounting, needs } from '../support/needs.js';
import { CLI } from './command.js';

const PATIENCE = { timeout: 60_000, interval: 100 };

/** Starts to watch a new directory, and mounts in it until the command shows that it is armed. */
async function watch(context, ...flags) {
  needs(context, mounting);
  const home = scratch();
  const child = spawn(process.execPath, [CLI, 'watch', ...flags, home]);
  onTestFinished(() => child.kill());
  const lines = [];
  createInterface(child.stdout).on('line', (line) => lines.push(line));
  let probes = 0;
  await vi.waitUntil(() => lines.length > 0 || !tmpfs(`${home}/probe-${probes++}`), PATIENCE);

  const events = () => lines.filter((line) => !line.includes('/probe-'));
  async function next(change) {
    const index = events().length;
    change();
    return vi.waitUntil(() => events()[index], PATIENCE);
  }
  return { home, child, next };
}

test('prints a line for each change, at once', async (context) => {
  const { home, next } = await watch(context, '--interval', '100');
  const [a, b] = [`${home}/a\n`, directory(`${home}/b`)];
  const after = async (change) =>
    (await next(change)).replaceAll(home, '').replace(/^\d\d:\d\d:\d\d /, '');
  expect(await after(() => tmpfs(a, { source: 'new' }))).toBe('mount       /a\\x0a  new (tmpfs)');
  expect(await after(() => mount('--move', a, b))).toBe('move        /b  from /a\\x0a');
  expect(await after(() => mount('-o', 'remount,bind,ro', b))).toBe('remount     /b  -rw +ro');
  expect(await after(() => mount('--make-unbindable', b))).toBe(
    'propagation /b  private -> unbindable',
  );
  expect(await after(() => umount(b))).toBe('unmount     /b  new (tmpfs)');
});

test('prints JSON Lines, of the types that are named', async (context) => {
  const { home, next } = await watch(context, '--json', '-t', 'tmpfs');
  mount('-t', 'ramfs', 'other', directory(`${home}/other`));
  expect(JSON.parse(await next(() => tmpfs(`${home}/a`)))).toMatchObject({
    type: 'mount',
    mount: { mountPoint: `${home}/a` },
    time: expect.stringMatching(/^\d{4}-.*Z$/),
  });
});

test('ends when its reader has gone', async (context) => {
  const { home, child } = await watch(context);
  const ended = once(child, 'exit');
  await once(child.stdout.destroy(), 'close');
  tmpfs(`${home}/a`);
  expect(await ended).toEqual([0, null]);
});

test('says that its path does not exist, and sees it come', async (context) => {
  needs(context, mounting);
  const path = `${scratch()}/later`;
  const child = spawn(process.execPath, [CLI, 'watch', path]);
  onTestFinished(() => child.kill());
  const [warning] = await once(createInterface(child.stderr), 'line');
  expect(warning).toBe(`fsinfo: ${path} does not exist; watching it anyway`);
  tmpfs(path);
  expect(String(await once(child.stdout, 'data'))).toContain(` ${path}  tmpfs`);
});
