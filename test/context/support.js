import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, readlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { FsContext } from 'fsinfo/context';
import { expect, onTestFinished } from 'vitest';
import { run } from '../support/mounts.js';

/** One column of findmnt about a mount point; null if it is none. */
export function findmnt(column, path) {
  const { status, stdout } = spawnSync('findmnt', ['-nro', column, '-C', '-M', path]);
  return status === 0 ? String(stdout).trim() : null;
}

/** What this process has open, as /proc names it. */
export function openPaths() {
  return readdirSync('/proc/self/fd').flatMap((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`);
    } catch {
      return []; // The listing's own descriptor is closed by now.
    }
  });
}

export const openContexts = () => openPaths().filter((path) => path.includes('fscontext')).length;

/** A context that is disposed when the test ends. */
export function opened(type) {
  const context = FsContext.openSync(type);
  onTestFinished(() => context.disposeSync());
  return context;
}

export const failure = (code, message = '') =>
  expect.objectContaining({ code, message: expect.stringContaining(message) });

export function file(path, contents = '') {
  writeFileSync(path, contents);
  return path;
}

/** A sparse file with an ext4 on it. */
export function image(path, ...flags) {
  truncateSync(file(path), 8 << 20);
  run('mkfs.ext4', '-q', ...flags, path);
  return path;
}

/** The loop devices that show an image. */
export const loopsOf = (path) =>
  run('losetup', '-nO', 'NAME', '-j', path).split('\n').filter(Boolean);

/** The exit status of umount(8). */
export const tryUnmount = (path) => spawnSync('umount', ['-nc', path]).status;

export const mountinfo = () => readFileSync('/proc/self/mountinfo', 'utf8');

/** The mount points at or below a directory, without its name, in findmnt's order. */
export const mountsBelow = (top) =>
  run('findmnt', '-nro', 'TARGET')
    .split('\n')
    .filter((path) => `${path}/`.startsWith(`${top}/`))
    .map((path) => path.slice(top.length) || '/');

/** The code of the error that writing in a directory gives, or null. */
export function writeError(directory) {
  try {
    writeFileSync(`${directory}/written`, '');
    return null;
  } catch (error) {
    return error.code;
  }
}

export const eventually = (read) => expect.poll(read, { timeout: 20_000 });
