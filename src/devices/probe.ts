// What is on a device. A driver formats what we call blank, so all doubt is an error.
import { type ErrorCode, FsinfoError } from '../core/fsinfo-error.js';
import { decodeLatin1Name, decodeName } from '../core/names.js';
import { checkPath, type PathLike, toNativePath } from '../core/path-like.js';
import { addon } from '../addon/addon.js';
import { ask, runAsync, runSync, type Steps } from '../addon/steps.js';
import { checkKeys } from '../core/call-options.js';
import { findBlkid, NOTHING_FOUND, shortageIn } from './blkid.js';
import type { WaitOptions } from '../core/deadline.js';
import { lowProbe } from './low-probe.js';
import type { Ending } from './program.js';

/** The signatures on a device, under blkid's names. It has `fsType` or `partitionTable`, or both. */
export interface DeviceContent {
  /** Not always a filesystem: `swap`, `crypto_LUKS`, `LVM2_member`, `linux_raid_member`. */
  fsType: string | null;
  uuid: string | null;
  label: string | null;
  /** Such as `gpt` or `dos`. */
  partitionTable: string | null;
}

/** blkid's exit status when signatures contradict each other. */
const AMBIGUOUS = 8;

/** The inner devices of LVM and Stratis, on which blkid finds nothing because it does not look. */
const PASSED_OVER = /^LVM-.*-.|^stratis-1-private/;

/** The one format whose escapes can be undone. */
const UDEV_FORMAT = ['-o', 'udev'];

/** From this length on, an escaped label may have been cut to fit blkid's buffer. */
const LONG_LABEL = 240;

const unescaped = (value: string): string =>
  decodeLatin1Name(
    value.replace(/\\x(..)/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
  );

class Prober {
  private readonly program = findBlkid();

  constructor(
    private readonly fd: number,
    private readonly path: string,
  ) {}

  /** Null if blkid names nothing, which is also all that it does when a read fails. */
  *content(): Steps<DeviceContent | null> {
    return yield* this.contentOf(yield* this.run(UDEV_FORMAT));
  }

  /** Null only if the debug log of that very run shows that blkid read all it wanted, and doubted nothing. */
  *provenContent(): Steps<DeviceContent | null> {
    const ending = yield* this.run(UDEV_FORMAT, { LIBBLKID_DEBUG: 'lowprobe' });
    const log = ending.stderr;
    // The program's own lines and the loader's, without the library's.
    const complaints = log.match(/^\S*blkid(?<!libblkid): .*/gm) ?? [];
    const content = yield* this.contentOf({ ...ending, stderr: complaints.join('\n') });
    if (content) return content;
    const [, cause] = /\bread failed: (.*)/.exec(log) ?? [];
    if (cause !== undefined) {
      throw this.error(shortageIn(cause) ?? 'EIO', `blkid could not read a part of it (${cause})`);
    }
    const [, type] = /incorrect checksum for type (\S+),/.exec(log) ?? [];
    if (type) throw this.error('EINVAL', `it has a damaged ${type} signature`);
    if (!log.includes('LOWPROBE')) throw this.error('EIO', 'blkid does not tell what it has read');
    return null;
  }

  error(code: ErrorCode, reason: string): FsinfoError {
    return new FsinfoError({ code, syscall: 'blkid', path: this.path, reason });
  }

  private *contentOf(ending: Ending): Steps<DeviceContent | null> {
    const values = this.valuesOf(ending);
    const valueOf = (key: string): string | null => unescaped(values.get(key) ?? '') || null;
    const content = {
      fsType: valueOf('ID_FS_TYPE'),
      uuid: valueOf('ID_FS_UUID_ENC'),
      label: valueOf('ID_FS_LABEL_ENC'),
      partitionTable: valueOf('ID_PART_TABLE_TYPE'),
    };
    if ((values.get('ID_FS_LABEL_ENC') ?? '').length >= LONG_LABEL) {
      const whole = yield* this.run(['-o', 'value', '-s', 'LABEL']);
      if (whole.status !== 0) throw this.failure(whole);
      content.label = decodeName(whole.stdout.subarray(0, -1));
    }
    return (content.fsType ?? content.partitionTable) === null ? null : content;
  }

  private run(flags: string[], env?: NodeJS.ProcessEnv): Steps<Ending> {
    if (!this.program) throw this.error('ENOSYS', "util-linux's blkid is not installed");
    return lowProbe(this.program, flags, this.fd, this.path, env);
  }

  private valuesOf(ending: Ending): Map<string, string> {
    const { status, stdout, stderr } = ending;
    const text = stdout.toString('latin1');
    const pairs = text.matchAll(/^(ID_\w+)=(.*)$/gm);
    const values = new Map(Array.from(pairs, ([, key = '', value = '']) => [key, value]));
    const rivals = values.get('ID_FS_AMBIVALENT');
    if (rivals !== undefined || status === AMBIGUOUS) {
      const names = rivals === undefined ? '' : ` (${unescaped(rivals)})`;
      throw this.error('EINVAL', `it has several signatures${names}; wipefs lists them`);
    }
    if (status === NOTHING_FOUND && text === '' && stderr === '') return values;
    if (status !== 0) throw this.failure(ending);
    // BusyBox takes no notice of the flags, and succeeds whatever it finds.
    if (values.size > 0) return values;
    throw this.error('ENOSYS', `${this.program} is not util-linux's blkid, and can prove nothing`);
  }

  private failure({ status, stderr }: Ending): FsinfoError {
    const how = typeof status === 'string' ? 'was killed' : `exited with ${status}`;
    return this.error(
      shortageIn(stderr) ?? 'EIO',
      `${this.program} ${how}${stderr && `: ${stderr.trim()}`}`,
    );
  }
}

/** `probeDevice`, as a part of other work. */
export function* probeSteps(device: PathLike): Steps<DeviceContent | null> {
  const path = checkPath('path', device);
  const held = addon().newProbedDevice();
  try {
    const [fd, mapperUuid] = yield* ask({
      syscall: 'open',
      path,
      start: (binding, ticket) =>
        binding.openProbedDevice(ticket, held, toNativePath('path', path)),
      read: (reader) => [reader.u32(), reader.latin1()] as const,
    });
    const prober = new Prober(fd, path);
    const content = yield* prober.content();
    if (content) return content;
    if (PASSED_OVER.test(mapperUuid)) {
      throw prober.error('ENOTSUP', 'blkid does not read the inner devices of LVM or Stratis');
    }
    yield* ask({
      syscall: 'read',
      path,
      start: (binding, ticket) => binding.readDeviceEnds(ticket, held),
      read: () => null,
    });
    // The first time blkid may have read a stale cache, or nothing, as while a path fails over.
    return yield* prober.provenContent();
  } finally {
    addon().closeProbedDevice(held);
  }
}

/**
 * Tells what is on a block device or in an image file, by util-linux's `blkid -p`. Since a caller
 * formats what is blank, every doubt is an error. See [Devices](devices.md#what-is-on-a-device).
 *
 * @param path - A block device or a regular file that the caller may read.
 * @returns Its signatures, or null if it could be read and has none.
 * @throws `EIO` if any part that blkid looks at cannot be read, or blkid fails.
 * @throws `EACCES` if it may not be opened.
 * @throws `ENOMEDIUM` if its size is 0, as that of a loop device without a file is.
 * @throws `ENOTBLK` if it is neither a block device nor a regular file.
 * @throws `EINVAL` if its signatures contradict each other, or one has a wrong checksum.
 * @throws `ENOTSUP` if it is an inner device of LVM or Stratis, which blkid does not read.
 * @throws `ENOSYS` if blkid is missing, or is BusyBox's.
 * @example
 * ```ts
 * import { probeDevice } from 'fsinfo';
 *
 * const content = await probeDevice('/dev/vdb', { timeout: 30_000 });
 * console.log(content === null ? 'blank' : (content.fsType ?? content.partitionTable));
 * ```
 */
export async function probeDevice(
  path: PathLike,
  options?: WaitOptions,
): Promise<DeviceContent | null> {
  checkKeys(options, [], 'promise');
  return runAsync(probeSteps(path), options);
}

/** The synchronous form of `probeDevice()`. */
export function probeDeviceSync(path: PathLike): DeviceContent | null {
  return runSync(probeSteps(path));
}
