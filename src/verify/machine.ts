// What one verification learns about this machine. Nothing is asked twice.
import type { Mount } from '../core/mount.js';
import { orElse } from '../core/shortage.js';
import { probeType } from '../devices/blkid.js';
import { TagFinder } from '../devices/tags.js';
import { listMountsSync } from '../mounts/list-mounts.js';
import { parseOptions } from '../options/parse.js';
import { Boot } from './boot.js';
import { FsTypes } from './fs-types.js';
import { isAtLeast } from '../core/versions.js';
import { Kernel } from './kernel.js';
import type { Line } from './line.js';
import { memoize } from './memo.js';
import { Owners } from './owners.js';
import { Paths } from './paths.js';
import { runTool } from './programs.js';

export class Machine {
  /** An image is often checked from a chroot that has no /proc. */
  readonly mounts: readonly Mount[] = orElse([], () => listMountsSync());
  readonly paths = new Paths(this.mounts);
  readonly boot: Boot;
  readonly fsTypes = new FsTypes();
  readonly kernel = new Kernel(this.fsTypes);
  readonly owners = new Owners();
  /** By an ID that only one mounted disk may have, the first to be mounted with it. */
  readonly claims = new Map<string, { device: string; line: number }>();
  readonly #tags = new TagFinder();
  readonly #typesOn = memoize((path) =>
    memoize((offset) => orElse(null, () => probeType(path, Number(offset)))),
  );
  readonly #output = memoize((command) => {
    const [tool = '', ...args] = command.split('\0');
    return runTool(tool, args);
  });

  /** Null if no device has the tag, and undefined where there is no telling. */
  readonly deviceOf = memoize((tag) => orElse(undefined, () => this.#tags.find(tag)));

  /** The mounts of a device, as far as they can be reached without the risk of a hang. */
  readonly mountsOf = memoize((device) =>
    this.mounts.filter(
      ({ source, mountPoint }) =>
        source.startsWith('/dev/') &&
        this.paths.follow(source).path === device &&
        this.paths.follow(mountPoint).state === 'found',
    ),
  );

  /** The keys that the mounts of a type show now. A vendor's kernel may take more than we describe. */
  readonly keysInUse = memoize((fsType) => {
    const mounts = this.mounts.filter((mount) => mount.fsType === fsType);
    return new Set(
      mounts.flatMap((mount) => parseOptions(mount.superOptions).map(({ key }) => key)),
    );
  });

  constructor(lines: readonly Line[]) {
    this.boot = new Boot(this.paths, lines);
  }

  /** Empty if the device or image holds nothing, and null where there is no telling. */
  typeOn(path: string, offset: number): string | null {
    return this.#typesOn(path)(String(offset));
  }

  run(...command: string[]): string | null {
    return this.#output(command.join('\0'));
  }

  /** Whether mount(8) is that of util-linux 2.39 or later, which rewrote how it reads options. */
  get hasNewMount(): boolean | null {
    const version = /util-linux (\d+\.\d+)/.exec(this.run('mount', '--version') ?? '')?.[1];
    return version === undefined ? null : isAtLeast(version, '2.39');
  }
}
