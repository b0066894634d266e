import { release } from 'node:os';
import { kernelSupport } from 'fsinfo';
import { expect, test } from 'vitest';

// Without this, the suite could pass by taking the fallback on both kernels.
test('the guest is the kernel that it stands for', () => {
  const partial = { 6.1: false, 6.12: true }[/^\d+\.\d+/.exec(release())];
  expect(kernelSupport()).toMatchObject({
    statmount: partial,
    listmount: partial,
    statmountOptions: partial,
    statmountSource: false,
    statxMountId: true,
    fanotify: false,
  });
});
