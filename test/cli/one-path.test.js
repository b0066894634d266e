// A question about one path does not read the whole table.
import { fsinfoSync, kernelSupport } from 'fsinfo';
import { expect, test } from 'vitest';
import { scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs, that, tool } from '../support/needs.js';
import { CLI, fsinfo, outcome } from './command.js';

function opensTable(...args) {
  const { status, stderr } = outcome('strace', [
    '-f',
    '-e',
    'trace=%file',
    process.execPath,
    CLI,
    ...args,
  ]);
  expect(status).toBe(0);
  return /mountinfo"/.test(stderr);
}

test('-T and -M never open mountinfo', (context) => {
  needs(
    context,
    mounting,
    tool('strace'),
    that(kernelSupport().statmountSource, 'a full statmount'),
  );
  const path = tmpfs(tmpfs(`${scratch()}/a`));

  expect(opensTable('mounts', '-T', path)).toBe(false);
  expect(opensTable('mounts', '-M', path)).toBe(false);
  expect(opensTable('mounts')).toBe(true);
});

test('UNIQ-ID is that of the library', () => {
  const { uniqueId } = fsinfoSync('/', 'MOUNT_INFO');
  expect(fsinfo('mounts', '-nro', 'uniq-id', '-T', '/').stdout).toBe(`${uniqueId ?? ''}\n`);
});
