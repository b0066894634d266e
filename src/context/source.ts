// From the source that a caller names to the one that the kernel or a helper is given.
import { constants, readFileSync, statSync } from 'node:fs';
import { FsinfoError } from '../core/fsinfo-error.js';
import { decodeName } from '../core/names.js';
import { orElse } from '../core/shortage.js';
import { toNativePath } from '../core/path-like.js';
import type { Steps } from '../addon/steps.js';
import { BLKID_ENVIRONMENT, findBlkid, NOTHING_FOUND, shortageIn } from '../devices/blkid.js';
import { runProgram } from '../devices/program.js';
import { findByLink, parseTag } from '../devices/tags.js';
import { toBytes } from './arguments.js';
import type { Attempt } from './attempt.js';
import type { SortedOptions } from './sort-options.js';

/** The name of a file is absolute; any other stays as it was given. */
export interface Source {
  name: string;
  kind: 'image' | 'file' | 'none';
}

export function noSuchSource(attempt: Attempt, name: string, reason: string): FsinfoError {
  const path = attempt.secrets.hideIn(name);
  return new FsinfoError({ code: 'ENOENT', syscall: 'mount', path, reason });
}

/** The device of a tag such as `UUID=…`; any other source as it is. */
export function* withoutTag(attempt: Attempt, source: string): Steps<string> {
  const tag = parseTag(source);
  if (!tag) return source;
  const linked = findByLink(tag);
  if (linked !== null) return linked;

  const program = findBlkid();
  // Only udev knows IDs, and an argument of a child process can only be UTF-8.
  if (!program || tag.name === 'ID' || !source.isWellFormed()) {
    throw noSuchSource(attempt, source, 'udev has no link for this tag, and blkid cannot be asked');
  }
  const args = ['-c', '/dev/null', '-l', '-o', 'device', '-t', `${tag.name}="${tag.value}"`];
  const options = { env: BLKID_ENVIRONMENT };
  const command = { program, args, options, syscall: 'blkid', path: source };
  const { status, stdout, stderr } = yield* runProgram(command);
  const device = decodeName(stdout);
  if (status === 0 && /^\/[^\s:]+\n$/.test(device)) return device.trimEnd();
  const shortage = shortageIn(stderr);
  if (shortage) throw new FsinfoError({ code: shortage, syscall: 'spawn', path: program });
  const reason =
    status === NOTHING_FOUND && stderr === ''
      ? 'no device that can be read has this tag'
      : `udev has no link for this tag, and ${program} gave no answer`;
  throw noSuchSource(attempt, source, reason);
}

/** mount(8) records a mapped device under its name, which lasts, and not under its number. */
function mapperName(path: string): string {
  if (!/^\/dev\/dm-\d+$/.test(path)) return path;
  const file = `/sys/block/${path.slice('/dev/'.length)}/dm/name`;
  return orElse(path, () => {
    const named = `/dev/mapper/${readFileSync(file, 'utf8').trimEnd()}`;
    // Without udev, a node of that name may be left from a device that had another number.
    return statSync(named).rdev === statSync(path).rdev ? named : path;
  });
}

/** The `S_IF*` type of a file, or 0 if there is none, and its real path. */
export function findFile(attempt: Attempt, name: string): Steps<{ type: number; path: string }> {
  return attempt.run(
    { path: attempt.secrets.hideIn(name) },
    (binding, ticket, handle) => binding.findFile(ticket, handle, toNativePath('source', name)),
    (reader) => ({ type: reader.u32() & constants.S_IFMT, path: reader.name() }),
  );
}

export function* findSource(attempt: Attempt, name: string): Steps<Source> {
  const { type, path } = yield* findFile(attempt, name);
  if (type === 0) return { name, kind: 'none' };
  return { name: mapperName(path), kind: type === constants.S_IFREG ? 'image' : 'file' };
}

/** Gives the path of a loop device, which lasts until the attempt is closed or, if mounted, longer. */
export function openLoop(attempt: Attempt, image: string, options: SortedOptions): Steps<string> {
  const { device = '', offset = 0, sizeLimit = 0 } = options.loop ?? {};
  const [file, node] = [toNativePath('source', image), toBytes('options', device)];
  return attempt.run(
    { path: image },
    (binding, ticket, handle) =>
      binding.openLoopDevice(ticket, handle, file, node, offset, sizeLimit, options.isReadOnly),
    (reader) => reader.name(),
  );
}
