import { closeSync, openSync, symlinkSync } from 'node:fs';
import { unmount, unmountSync } from 'fsinfo/context';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs, tool } from '../support/needs.js';
import { failure, findmnt } from './support.js';

beforeEach((context) => needs(context, mounting, tool('findmnt')));

const target = () => `${scratch()}/target`;

test('refuses a busy mount, unless it is lazy', async () => {
  const path = tmpfs(target());
  const fd = openSync(path);
  onTestFinished(() => closeSync(fd));
  await expect(unmount(path)).rejects.toMatchObject({ code: 'EBUSY', syscall: 'umount', path });
  await unmount(path, { lazy: true });
  expect(findmnt('SOURCE', path)).toBe(null);
});

test('follows a link unless told not to, and takes only the topmost mount', () => {
  const path = tmpfs(tmpfs(target(), { source: 'lower' }), { source: 'upper' });
  symlinkSync(path, `${path}-link`);
  expect(() => unmountSync(`${path}-link`, { followSymlinks: false })).toThrow(failure('EINVAL'));
  unmountSync(`${path}-link`);
  expect(findmnt('SOURCE', path)).toBe('lower');
});
