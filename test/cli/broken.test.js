// The command on filesystems that have failed.
import { expect, test } from 'vitest';
import { failingFuse, shuttingDown } from '../health/volumes.js';
import { fsinfo, fsinfoJson } from './command.js';

test('a filesystem that has shut down keeps its figures, and is marked', (context) => {
  const { path, device, fail } = shuttingDown(context, 'xfs');
  expect(fsinfo(path).stdout).not.toContain('Condition');
  expect(fsinfoJson('df', path)[0]).not.toHaveProperty('health');
  fail();

  const row = new RegExp(`^${device} +xfs +\\d+M .*% shutdown .* ${path}$`, 'm');
  for (const words of [[], [path]]) {
    expect(fsinfo('df', ...words)).toMatchObject({ status: 0, stdout: expect.stringMatching(row) });
  }
  expect(fsinfoJson('df', path)).toMatchObject([{ health: { problem: 'shutdown' } }]);
  const { status, stdout } = fsinfo(path);
  expect(stdout).toMatch(/^Condition +The filesystem has shut down[^]*^Space +[\d.]+ MiB of/m);
  expect(status).toBe(0);
  expect(fsinfo('mounts', '-nro', 'SOURCE', `${path}/`).stdout).toBe(`${device}\n`);
  expect(fsinfo('busy', path).stderr).toContain('no holder was found');
});

test('one that fails statfs is still described from the table', async (context) => {
  const { path, fail } = await failingFuse(context, 'ENOTCONN');
  await fail();
  const failed = { status: 1, stderr: expect.stringMatching(/^fsinfo: ENOTCONN.*\n$/) };
  const summary = fsinfo(path);
  expect(summary).toMatchObject(failed);
  expect(summary.stdout).toMatch(/^Condition +The filesystem has lost[^]*^Source +failing$/m);
  const all = fsinfo('--json', path);
  expect(all).toMatchObject(failed);
  expect(JSON.parse(all.stdout)).toMatchObject({ MOUNT_POINT_FULL: path, STATFS: null });
  expect(fsinfo('df').stdout).toMatch(new RegExp(` dead +- ${path}$`, 'm'));
  expect(fsinfo('get', ':mnt:source', path)).toMatchObject({ status: 0, stdout: 'failing\n' });
});
