// Tags such as UUID=…, which name a block device by what is on it.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { checkString, invalidValue } from '../errors/arguments.js';
import { FsinfoError } from '../errors/fsinfo-error.js';
import { encodeName } from '../names/bytes.js';

interface Tag {
  name: string;
  value: string;
}

/** Never looked up in PATH, since callers often run as root. */
const BLKID_PATHS = [
  '/usr/sbin/blkid',
  '/sbin/blkid',
  '/usr/bin/blkid',
  '/run/current-system/sw/bin/blkid',
];
const BLKID_TIMEOUT_MS = 30_000;
/** Longer than any tag on a disk, and than any name of a link. */
const MAX_VALUE_LENGTH = 1024;

function parseTag(text: string): Tag | null {
  const [, name, , quoted, bare] =
    /^(ID|UUID|LABEL|PARTUUID|PARTLABEL)=(?:(["'])([^\0]+)\2|(?!["'])([^\0]+))$/.exec(text) ?? [];
  const value = quoted ?? bare;
  return name && value ? { name, value } : null;
}

/** Whether text is `ID=`, `UUID=`, `LABEL=`, `PARTUUID=` or `PARTLABEL=` with a value, quoted or not. */
export function isValidTag(text: string): boolean {
  return parseTag(checkString('text', text)) !== null;
}

/** The real path of a block device, or null if `path` leads to none. */
function blockDevice(path: string): string | null {
  try {
    return statSync(path).isBlockDevice() ? realpathSync.native(path) : null;
  } catch {
    return null;
  }
}

/** udev keeps valid UTF-8 and a few safe signs in a link's name, and writes the rest as `\xNN`. */
function findByLink({ name, value }: Tag): string | null {
  const link = value.replace(
    /[^\w#+.:=@\x80-\ud7ff\ue000-\u{10ffff}-]/gu,
    (unsafe) => `\\x${encodeName(unsafe, 'text').toString('hex')}`,
  );
  return blockDevice(`/dev/disk/by-${name.toLowerCase()}/${link}`);
}

/**
 * Asks blkid to read the devices. A superblock alone would not do: a RAID member or one path of a
 * multipath disk shows the same one as the device that should be mounted.
 */
function findByProbe({ name, value }: Tag): string | null {
  const blkid = BLKID_PATHS.find((path) => existsSync(path));
  // Only udev knows IDs, and an argument of a child process can only be UTF-8.
  if (!blkid || name === 'ID' || !value.isWellFormed()) return null;
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  // No cache file: it can be stale, and a query should write nothing.
  const args = ['-c', '/dev/null', '-l', '-o', 'device', '-t', `${name}="${value}"`];
  const { error, stdout } = spawnSync(blkid, args, {
    encoding: 'utf8',
    env: {},
    timeout: BLKID_TIMEOUT_MS,
    killSignal: 'SIGKILL',
  });
  if (error) {
    const { errno } = error as NodeJS.ErrnoException;
    throw new FsinfoError({ code: errno ? -errno : 'EIO', syscall: 'spawn', path: blkid });
  }
  return blockDevice(stdout.trimEnd());
}

/**
 * The device that a tag names, such as `/dev/sda1`, or null if the caller can find none. Tries
 * udev's links, then blkid, which must be able to read the devices.
 */
export function resolveTag(text: string): string | null {
  const tag = parseTag(checkString('text', text));
  if (!tag) throw invalidValue('text', 'an ID=, UUID=, LABEL=, PARTUUID= or PARTLABEL= tag', text);
  if (tag.value.length > MAX_VALUE_LENGTH) return null;
  return findByLink(tag) ?? findByProbe(tag);
}
