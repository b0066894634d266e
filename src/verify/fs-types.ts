// Whether this machine can mount a type of filesystem.
import { readFileSync } from 'node:fs';
import { release } from 'node:os';
import { exists } from '../core/exists.js';
import { suggestion } from '../core/nearest.js';
import { orElse } from '../core/shortage.js';
import { entries, filesystemOfType } from '../filesystems/catalogue.js';
import { fstabRulesOf } from '../filesystems/fstab-catalogue.js';
import { findMountHelper } from '../filesystems/mount-helpers.js';
import type { Line } from './line.js';
import { memoize } from './memo.js';

function namesIn(path: string, pattern: RegExp): string[] | null {
  return orElse(null, () => readFileSync(path, 'latin1').match(pattern) ?? []);
}

/** The driver of fuse.sshfs is fuse. */
const driverOf = (fsType: string): string => fsType.replace(/^(fuse|fuseblk)\..+/s, '$1');

export class FsTypes {
  readonly #modules = `/lib/modules/${release()}`;
  readonly #registered = namesIn('/proc/filesystems', /(?<=\t).+/g);
  /** The kernel loads the driver of a type by the alias `fs-TYPE`. */
  readonly #loadable = namesIn(`${this.#modules}/modules.alias`, /(?<=^alias fs-)\S+/gm);
  readonly #known = new Set([...(this.#registered ?? []), ...(this.#loadable ?? [])]);
  readonly #hintFor = memoize((fsType) => {
    if (filesystemOfType(fsType) ?? fstabRulesOf(fsType).formats) return '';
    const catalogued = entries().flatMap(({ types }) => types);
    return suggestion(fsType, [...this.#known, 'swap', 'auto', 'ntfs-3g', ...catalogued]);
  });

  /** The program to which mount(8) hands this type, such as mount.nfs. A subtype may be a path. */
  readonly helperOf = memoize((fsType) =>
    orElse(undefined, () => findMountHelper(fsType.replace(/\..*\/.*/s, ''))),
  );

  readonly hasModule = memoize((name) =>
    ['modules.builtin', 'modules.dep'].some((list) =>
      orElse('', () => readFileSync(`${this.#modules}/${list}`, 'latin1')).includes(`/${name}.ko`),
    ),
  );

  /** Whether its driver is in the kernel now; null without /proc. */
  isRegistered(fsType: string): boolean | null {
    return this.#registered?.includes(fsType) ?? null;
  }

  isAvailable(fsType: string): boolean {
    return this.#known.has(driverOf(fsType)) || this.helperOf(fsType) !== undefined;
  }

  /** The type that counts in a list of them; null if that takes a look at the disk. */
  choose(listed: readonly string[]): string | null {
    const [first = listed[0], second] = listed.filter((fsType) => this.isAvailable(fsType));
    return second !== undefined || listed.includes('auto') ? null : (first ?? null);
  }

  /** Takes one type, where the field of an fstab may list several. */
  check(line: Line, fsType: string): void {
    if (fsType === 'none') {
      line.absent('the type none suits only a bind mount or a move');
    } else if (fsType === 'bind' || fsType === 'rbind') {
      line.absent(`${fsType} is an option and not a type: write 'none ${fsType}'`);
    } else if (fsType === 'ignore') {
      line.absent('mount(8) no longer passes over the type ignore: use noauto, or a comment');
    } else if (filesystemOfType(fsType)?.internal) {
      line.error(`the type ${fsType} is the kernel's own, and cannot be mounted`);
    } else if (!this.isAvailable(fsType)) {
      this.#reportUnknown(line, fsType);
    } else if (fstabRulesOf(fsType).helperOptions && !this.#known.has(fsType)) {
      this.#reportNoDriver(line, fsType);
    }
  }

  /** As in a container, or once an upgrade has removed the running kernel's modules. */
  get #hidesModules(): boolean {
    return this.#loadable === null && exists('/proc/modules');
  }

  #reportNoDriver(line: Line, fsType: string): void {
    if (this.#registered === null || this.#hidesModules) {
      line.skip(`there is no telling whether this kernel has the driver of ${fsType}`);
    } else {
      line.absent(`the helper of ${fsType} is installed, but this kernel has no driver for it`);
    }
  }

  #reportUnknown(line: Line, fsType: string): void {
    const hint = this.#hintFor(fsType);
    if (this.#registered === null) {
      line.skip(`without /proc/filesystems there is no telling whether ${fsType} is supported`);
    } else if (this.#hidesModules && hint === '') {
      line.skip(`without ${this.#modules} there is no telling whether ${fsType} is supported`);
    } else {
      line.absent(
        `the type ${fsType} is unknown to this kernel, its modules and mount helpers${hint}`,
      );
    }
  }
}
