// Asks util-linux's blkid what is on block devices. Reading superblocks ourselves would not do: a
// RAID member or one path of a multipath disk shows the same one as the device to be mounted.
import { closeSync, constants, openSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { type ErrorCode, FsinfoError } from '../core/fsinfo-error.js';
import { orElse } from '../core/shortage.js';
import { exists } from '../core/exists.js';
import { runSync } from '../addon/steps.js';
import { runProgram } from './program.js';

/** Never looked up in PATH, since callers often run as root. */
const PROGRAMS = [
  '/usr/sbin/blkid',
  '/sbin/blkid',
  '/usr/bin/blkid',
  '/run/current-system/sw/bin/blkid',
];
const TIMEOUT_MS = 30_000;

/** blkid's exit status when it has looked and found nothing. */
export const NOTHING_FOUND = 2;

/** With `-l -o device` it disregards `-c`, and would miss a device that is newer than its cache. */
export const BLKID_ENVIRONMENT = { BLKID_FILE: '/dev/null' };

export const findBlkid = (): string | undefined => PROGRAMS.find(exists);

/** How blkid, or the loader before it, words a shortage of its own. musl differs from glibc. */
const SHORTAGES: readonly [RegExp, ErrorCode][] = [
  [/too many open files in system|Error 23\b/i, 'ENFILE'],
  [/too many open files|no file descriptors available|Error 24\b/i, 'EMFILE'],
  [/cannot allocate|out of memory|failed to map segment/i, 'ENOMEM'],
];

export const shortageIn = (stderr: string): ErrorCode | undefined =>
  SHORTAGES.find(([words]) => words.test(stderr))?.[1];

/** What a program prints, or null if it is not installed or has no answer. Throws if it cannot finish. */
export function answerOf(program: string | undefined, args: readonly string[]): string | null {
  // An argument of a child process can only be UTF-8.
  if (!program || !args.every((arg) => arg.isWellFormed())) return null;
  const options = { env: BLKID_ENVIRONMENT, timeout: TIMEOUT_MS, killSignal: 'SIGKILL' } as const;
  const call = { syscall: 'spawn', path: program };
  const { status, stdout, stderr } = runSync(runProgram({ ...call, program, args, options }));
  if (typeof status === 'string') {
    const reason = `${basename(program)} was killed by ${status}`;
    throw new FsinfoError({ ...call, code: 'EIO', reason });
  }
  const shortage = shortageIn(stderr);
  if (shortage) throw new FsinfoError({ ...call, code: shortage });
  const hasAnswered = status === 0 || (status === NOTHING_FOUND && stderr === '');
  return hasAnswered ? String(stdout).trimEnd() : null;
}

/** No cache file: it can be stale, and a query should write nothing. */
const blkid = (...args: string[]): string | null =>
  answerOf(findBlkid(), ['-c', '/dev/null', ...args]);

/** Tried as blkid would: a node that its mode allows may still not open, as on a nodev mount. */
function isReadable(path: string): boolean {
  return orElse(false, () => {
    closeSync(openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
    return true;
  });
}

/** Whether blkid can read all the kernel's disks. It passes in silence over those that it cannot. */
export function canReadEveryDevice(): boolean {
  const partitions = orElse(null, () => readFileSync('/proc/partitions', 'utf8'));
  if (partitions === null) return false;
  const names = partitions.match(/(?<=\d )[a-z]\S*$/gm) ?? [];
  return names.every((name) => isReadable(`/dev/${name}`));
}

/** The type of what is on a device or image: empty for nothing, and null where there is no telling. */
export function probeType(path: string, offset = 0): string | null {
  return isReadable(path)
    ? blkid('-p', '-O', String(offset), '-o', 'value', '-s', 'TYPE', path)
    : null;
}

/** The device that blkid prefers among those with a tag: empty for none, null if it cannot say. */
export function probeTag(name: string, value: string): string | null {
  return blkid('-l', '-o', 'device', '-t', `${name}="${value}"`);
}

/** The tags of every device that can be read. A value is as blkid prints it, escapes and all. */
export function listTags(): { device: string; name: string; value: string }[] | null {
  const lines = blkid('-o', 'full')?.split('\n');
  if (!lines) return null;
  return lines.flatMap((line) => {
    const device = line.slice(0, line.indexOf(': '));
    const tags = line.matchAll(/ (\w+)="((?:\\.|[^"\\])*)"/g);
    return Array.from(tags, ([, name = '', value = '']) => ({ device, name, value }));
  });
}
