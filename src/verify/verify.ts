import { filesystemOfType, isNetworkFs, isPseudoFs } from '../filesystems/catalogue.js';
import type { Disk } from '../filesystems/fstab-rules.js';
import type { FstabEntry } from '../formats/fstab.js';
import type { TableInput } from '../formats/input.js';
import type { Table } from '../formats/table.js';
import { mayHoldSecret } from '../options/secrets.js';
import { DriverOptions } from './driver-options.js';
import { Line, type Unchecked } from './line.js';
import { Machine } from './machine.js';
import { memoize } from './memo.js';
import { MountWords } from './mount-words.js';
import { checkOnDisk, checkSharing, openDisk } from './on-disk.js';
import type { ResolvedPath } from './paths.js';
import { Reading } from './reading.js';
import { applyRules } from './rules.js';
import { checkSource } from './sources.js';
import type { LineOption } from './split-options.js';
import { checkOrder, checkTarget } from './targets.js';
import { leaveUnchecked, listKeys } from './unjudged.js';

/**
 * What `verifyFstab()` found, in the order of the lines. Its entries may have errors, and its
 * problems include those of parsing.
 */
export interface Verification extends Table<FstabEntry> {
  unchecked: Unchecked[];
}

function checkRootPass(line: Line): void {
  const { fsType, pass } = line.entry;
  const skipsFsck =
    filesystemOfType(fsType)?.skipsFsck ?? (isPseudoFs(fsType) || isNetworkFs(fsType));
  if (pass === 1 || skipsFsck) return;
  line.warn(`the root filesystem should have the pass number 1, not ${pass}`);
}

/** A field too few or too many moves the others, and a secret among them to where it would be quoted. */
function hasStraySecret({ source, mountPoint, fsType, options }: FstabEntry): boolean {
  const isInOrder =
    /^(?:\/|none$|swap$)/.test(mountPoint) && /^(?:[\w.,-]+$|fuse\.\/)/.test(fsType);
  return !isInOrder && mayHoldSecret([source, mountPoint, fsType, options].join(' '));
}

class Verifier {
  readonly #machine: Machine;
  readonly #words: MountWords;
  readonly #driverOf = memoize(
    (fsType) => new DriverOptions(fsType, this.#machine, this.#words.keys()),
  );
  readonly #targets = new Map<Line, string>();
  readonly #disks = new Map<Line, Disk>();

  constructor(lines: readonly Line[]) {
    this.#machine = new Machine(lines);
    this.#words = new MountWords(this.#machine);
  }

  check(lines: readonly Line[]): void {
    for (const line of lines) this.#checkLine(line);
    checkOrder(this.#targets);
    checkSharing(this.#disks, this.#targets);
  }

  #checkLine(line: Line): void {
    if (hasStraySecret(line.entry)) {
      line.error(
        'the fields are not a source, an absolute target, a type and options, in that order',
      );
      return;
    }
    const target = line.isSwap ? null : checkTarget(line, this.#machine);
    const options = this.#words.check(line);
    if (line.has('remount')) {
      this.#checkRemount(line, target, options);
      return;
    }
    const device = checkSource(line, this.#machine, target);
    if (!line.isBind) this.#checkFilesystem(line, device, options);
    else if (options.length > 0)
      line.warn(`a bind mount ignores these options: ${listKeys(options)}`);
    if (target?.path === '/') checkRootPass(line);
    if (target) this.#targets.set(line, target.path);
  }

  #checkRemount(line: Line, target: ResolvedPath | null, options: readonly LineOption[]): void {
    const { paths, boot } = this.#machine;
    if (
      target?.state === 'found' &&
      !paths.isMountPoint(target.path) &&
      !boot.mounterOf(target.path, line)
    ) {
      line.absent(`nothing is mounted on ${target.path}, to be remounted`);
    }
    if (line.isBind || options.length === 0) return;
    if (line.fsTypes.length === 1) this.#driverOf(line.entry.fsType).check(line, options);
    line.skip('only a remount can tell which options may change');
  }

  #checkFilesystem(line: Line, device: string | null, given: readonly LineOption[]): void {
    const machine = this.#machine;
    const disk = device === null ? null : openDisk(line, device, machine);
    const fsType =
      (disk && checkOnDisk(line, disk, machine)) ?? machine.fsTypes.choose(line.fsTypes);
    if (fsType === null) {
      leaveUnchecked(line, given, 'the type is not known, and so neither are its options');
      return;
    }
    if (!line.isSwap) machine.fsTypes.check(line, fsType);
    const driver = this.#driverOf(fsType);
    const options = driver.check(line, given);
    if (disk && !driver.isHelpers) this.#disks.set(line, disk);
    // The rules would misread another type's disk.
    const fits = disk && !line.hasError;
    applyRules(line, { fsType, disk: fits ? disk : null, options }, machine);
  }
}

/**
 * Checks whether the lines of an fstab [will mount on this machine](verify.md). It mounts nothing,
 * changes nothing and contacts no server. It blocks, and has no promise form.
 *
 * @returns An error for each line that the boot depends on and that will not mount. Whatever could
 *   not be judged is listed in `unchecked`.
 * @throws `EMFILE`, `ENFILE`, `EAGAIN` or `ENOMEM` if descriptors, processes or memory run out.
 * @example
 * ```ts
 * import { readFileSync } from 'node:fs';
 * import { fstabPath, verifyFstab } from 'fsinfo';
 *
 * const { problems } = verifyFstab(readFileSync(fstabPath()));
 * if (problems.some(({ severity }) => severity === 'error')) process.exitCode = 1;
 * ```
 */
export function verifyFstab(input: TableInput): Verification {
  const reading = new Reading(input);
  const seen = reading.seen.map((entry) => new Line(entry));
  new Verifier(seen).check(seen);

  // Of a line that fails because it is misread, the spelling is all that is worth telling.
  const lines = seen.filter((line) => {
    const isSpoilt = line.hasError && reading.isMisread(line.entry);
    if (isSpoilt) reading.blameSpelling(line.entry.line);
    return !isSpoilt;
  });
  return {
    entries: reading.entries,
    problems: [...reading.problems, ...lines.flatMap((line) => line.problems)].sort(
      (a, b) => a.line - b.line,
    ),
    unchecked: lines.flatMap((line) => line.unchecked),
  };
}
