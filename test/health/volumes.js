// Filesystems that work at first and then break, for real. Each maker takes the test's context and
// gives `{ path, fail }`: a mount with a `file` in it, and the function that breaks it.
import { once } from 'node:events';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { basename } from 'node:path';
import { expect } from 'vitest';
import { image, loopDevice } from '../devices/support.js';
import { background } from '../support/child.js';
import { compile } from '../support/compile.js';
import { directory, mount, run, scratch } from '../support/mounts.js';
import { filesystem, needs, root, tool } from '../support/needs.js';

/** Sizes that each mkfs takes, and from which each filesystem can grow. */
export const MEGABYTES = { ext2: 16, ext3: 16, ext4: 16, xfs: 300, btrfs: 256, f2fs: 64 };

/** A new filesystem on a loop device. */
export function volume(context, type, options = 'defaults') {
  needs(context, root, filesystem(type), tool(`mkfs.${type}`));
  const backing = image(MEGABYTES[type], [`mkfs.${type}`, '-q']);
  const device = loopDevice(backing);
  const path = directory(`${scratch()}/volume`);
  mount('-t', type, '-o', options, device, path);
  writeFileSync(`${path}/file`, '');
  return { path, device, backing };
}

/** xfs_io shuts down whatever filesystem holds a path, so that must be proven to be the test's own. */
export function shutDown({ path, device, backing }) {
  expect(run('findmnt', '-nro', 'SOURCE', '-M', path)).toBe(`${device}\n`);
  const actual = readFileSync(`/sys/block/${basename(device)}/loop/backing_file`, 'utf8');
  expect(actual).toBe(`${backing}\n`);
  run('xfs_io', '-x', '-c', 'shutdown -f', path);
}

/** What ext4 does when it finds damage. */
export function raiseError({ device }) {
  writeFileSync(`/sys/fs/ext4/${basename(device)}/trigger_fs_error`, 'a test');
}

export function resize({ device, backing }, megabytes) {
  truncateSync(backing, megabytes * 2 ** 20);
  run('losetup', '--set-capacity', device);
}

/** A need: resize2fs grows a mounted ext4 only with CAP_SYS_RESOURCE. */
export function mayGrowExt4() {
  const [, effective] = /^CapEff:\s+(\w+)/m.exec(readFileSync('/proc/self/status', 'utf8'));
  return BigInt(`0x${effective}`) & (1n << 24n) ? undefined : 'needs CAP_SYS_RESOURCE';
}

export function shuttingDown(context, type) {
  needs(context, tool('xfs_io'));
  const made = volume(context, type);
  return { ...made, fail: () => shutDown(made) };
}

const ERRNO = { ...constants.errno, EUCLEAN: 117, EHOSTDOWN: 112 };

/** Its daemon will answer everything with `code`; or, for ENOTCONN, end. */
export async function failingFuse(context, code, path) {
  needs(context, root, filesystem('fuse'));
  path = directory(path ?? `${scratch()}/volume`);
  const program = compile(new URL('failing-fuse.c', import.meta.url));
  const daemon = background(program, path, String(ERRNO[code]));
  await once(daemon.stdout, 'data');
  async function fail() {
    daemon.kill(code === 'ENOTCONN' ? 'SIGKILL' : 'SIGUSR1');
    await (code === 'ENOTCONN' ? once(daemon, 'exit') : once(daemon.stdout, 'data'));
  }
  return { path, fail, daemon };
}
