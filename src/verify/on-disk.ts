// What a line's device or image holds, and which of the line's types will mount that.
import { closeSync, openSync, readSync } from 'node:fs';
import { pathToBuffer } from '../core/names.js';
import { orElse } from '../core/shortage.js';
import { filesystemOfType } from '../filesystems/catalogue.js';
import { fstabRulesOf } from '../filesystems/fstab-catalogue.js';
import type { Disk } from '../filesystems/fstab-rules.js';
import { readLoopSize } from '../options/mount-options.js';
import type { Line } from './line.js';
import type { Machine } from './machine.js';

/** For the types that have no home in the catalogue. */
const OTHER_FORMATS = new Map([
  ['iso9660', ['udf']],
  ['swap', ['swsuspend']],
]);

const otherFormatsOf = (fsType: string): readonly string[] | undefined =>
  fstabRulesOf(fsType).formats?.[fsType] ?? OTHER_FORMATS.get(fsType);

/** Whether blkid knows all that this type mounts. */
const hasKnownFormat = (fsType: string): boolean =>
  fsType === 'auto' ||
  otherFormatsOf(fsType) !== undefined ||
  filesystemOfType(fsType)?.storage === 'disk';

function readAt(path: string, offset: number, length: number): Buffer | null {
  return orElse(null, () => {
    const fd = openSync(pathToBuffer(path), 'r');
    try {
      const bytes = Buffer.alloc(length);
      return readSync(fd, bytes, 0, length, offset) === length ? bytes : null;
    } finally {
      closeSync(fd);
    }
  });
}

/** `path` is the line's source: a block device or a regular file. */
export function openDisk(line: Line, path: string, machine: Machine): Disk {
  const start = readLoopSize(line.value('offset') ?? '0');
  const format = start === null ? null : machine.typeOn(path, start);
  return {
    path,
    format,
    read: (offset, length) => (format ? readAt(path, (start ?? 0) + offset, length) : null),
    mounts: machine.mountsOf(path),
  };
}

/** The type that will mount it, or null if that is not known or there is none. */
export function checkOnDisk(line: Line, { format }: Disk, { fsTypes }: Machine): string | null {
  const { source, fsTypes: listed } = line;
  const { fsType } = line.entry;
  if (format === null) {
    line.skip(`the type of what is on ${source} could not be read`);
    return null;
  }
  const fitting = listed.filter((it) => it === format || otherFormatsOf(it)?.includes(format));
  const chosen = fitting.find((it) => fsTypes.isAvailable(it)) ?? fitting[0];
  if (chosen !== undefined) return chosen;

  const held = format === '' ? 'no filesystem that blkid knows' : format;
  if (format === '' && line.has('x-systemd.makefs')) {
    // systemd will make one.
  } else if (!listed.every(hasKnownFormat) && (format === '' || listed.some(fsTypes.helperOf))) {
    line.skip(`${source} holds ${held}, which only ${fsType} itself can judge`);
  } else if (format === '') {
    line.absent(`no filesystem was found on ${source}`);
  } else if (!listed.includes('auto')) {
    line.error(`${source} holds ${format}, not ${fsType}`);
  } else if (/^(?:swap|swsuspend|crypto_LUKS|BitLocker|\w+_member)$/.test(format)) {
    line.error(`${source} holds ${format}, which is no filesystem`);
  } else {
    return format;
  }
  return null;
}

const NEVER_WRITTEN = /^(?:squashfs|erofs|iso9660)$/;

/** A filesystem has one superblock, which is read-only or not for all its mounts. */
export function checkSharing(
  uses: ReadonlyMap<Line, Disk>,
  targets: ReadonlyMap<Line, string>,
): void {
  const firstOn = new Map<string, Line>();
  for (const [line, { path, format }] of uses) {
    const { mountsDiffer } = fstabRulesOf(format ?? '');
    // The root is remounted, and an offset is another disk.
    const isApart = mountsDiffer ?? (line.entry.mountPoint === '/' || line.has('offset'));
    if (isApart || !line.mountsAtBoot || line.isSwap || line.hasError) continue;
    const first = firstOn.get(path) ?? line;
    firstOn.set(path, first);
    if (first === line) continue;
    const earlier = `line ${first.entry.line} mounts ${line.source}`;
    if (path.startsWith('/dev/') && (first.has('loop') || line.has('loop'))) {
      line.skip(`${earlier} too, and a loop device makes it look like another disk`);
    } else if (targets.get(first) === targets.get(line)) {
      line.absent(`${earlier} there already`);
    } else if (first.isReadOnly !== line.isReadOnly && !NEVER_WRITTEN.test(format ?? '')) {
      const how = first.isReadOnly ? 'read-only' : 'writable';
      line.absent(`${earlier} ${how}, so this one must too: bind it instead`);
    }
  }
}
