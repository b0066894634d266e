import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { directory, scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs } from '../support/needs.js';
import { fsinfo } from './command.js';

test('--root keeps the path of each query inside a directory', (context) => {
  needs(context, mounting);
  const home = scratch();
  const [root, out] = [directory(`${home}/root`), tmpfs(`${home}/out`, { source: 'outside' })];
  tmpfs(`${tmpfs(root + out, { source: 'inside' })}/child`);
  symlinkSync(out, `${root}/link`);
  for (const [words, expected] of [
    [[], /^Source +inside$/m],
    [['get', ':mnt:source'], /^inside\n$/],
    [['df'], /^inside /m],
    [['busy'], new RegExp(`${root}${out}/child$`, 'm')],
    [['mounts', '-nro', 'SOURCE', '-T'], /^inside\n$/],
    [['mounts', '-Rnro', 'SOURCE', '-M'], /^inside\ntmpfs\n$/],
  ]) {
    const { status, stdout } = fsinfo(...words, '/link', '--root', root);
    expect([status, stdout]).toEqual([0, expect.stringMatching(expected)]);
  }
  // The table has a mount with this spelling, but the root has none.
  expect(fsinfo('mounts', '-M', home, '--root', root)).toMatchObject({ status: 1, stdout: '' });
});

test.for(['df', 'mounts', 'mounts -s -T /', '--id 1', 'busy --id 1'])(
  '--root is wrong usage with "%s"',
  (words) => {
    const refused = { status: 2, stderr: expect.stringContaining('--root') };
    expect(fsinfo(...words.split(' '), '--root', '/')).toMatchObject(refused);
  },
);
