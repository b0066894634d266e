import { fsinfoSync, mountHealth, mountHealthSync } from 'fsinfo';
import { closeSync, openSync, symlinkSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { container } from '../watch/watching.js';

/** Expects a mount point to be healthy, named in each way. Gives a function that checks it again. */
export async function watch(path) {
  const [fd, { pid }] = [openSync(path, 'r'), await container()];
  onTestFinished(() => closeSync(fd));
  const root = dirname(path);
  symlinkSync(`/${basename(path)}`, `${path}.link`);
  const ways = [
    [path],
    [fd],
    [fsinfoSync(path, 'MOUNT_INFO')],
    [path, { pid }],
    [`../${basename(path)}.link`, { root }],
    [`${basename(path)}.link`, { root, pid }],
  ];
  async function expectProblem(problem, words = '') {
    const expected = { problem, message: problem && expect.stringMatching(words) };
    for (const way of ways) {
      expect([way, await mountHealth(...way)]).toEqual([way, expected]);
      expect([way, mountHealthSync(...way)]).toEqual([way, expected]);
    }
  }
  await expectProblem(null);
  return expectProblem;
}
