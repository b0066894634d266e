import { fsinfoSync, kernelSupport } from 'fsinfo';
import { expect, test } from 'vitest';
import { inChild } from '../support/child.js';
import { compile } from '../support/compile.js';
import { scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs, that } from '../support/needs.js';

test('where statmount exists but is denied, mountinfo takes its place', (context) => {
  needs(context, mounting, that(kernelSupport().statmount, 'statmount'));
  const path = tmpfs(`${scratch()}/mount`, { options: 'size=1m' });
  const shim = compile(new URL('denied-statmount.c', import.meta.url), '-shared', '-fPIC', '-ldl');
  const seen = inChild(
    async (library, path) => ({
      exists: library.kernelSupport().statmount,
      found: library.fsinfoSync(path, 'MOUNT_INFO'),
      entries: await library.listDiskUsage({ under: path }),
    }),
    { args: [path], env: { LD_PRELOAD: `${process.env.LD_PRELOAD ?? ''} ${shim}` } },
  );
  const mount = { ...fsinfoSync(path, 'MOUNT_INFO'), uniqueId: null, parentUniqueId: null };
  expect(seen).toMatchObject({
    exists: true,
    found: mount,
    entries: [{ mount, usage: { total: 2 ** 20 } }],
  });
});
