// What a filesystem asks of its line in an fstab, beyond options that each read well.
import type { Mount } from '../core/mount.js';

/** The block device or image that a line names. */
export interface Disk {
  path: string;
  /** As blkid names it; null if it could not be read. */
  format: string | null;
  /** Null where there is no telling, as without root. */
  read(offset: number, length: number): Buffer | null;
  /** The present mounts of it. */
  mounts: readonly Mount[];
}

export interface FoundPath {
  /** Canonical. */
  path: string;
  /** Of the mount that it lies on. */
  mountPoint: string;
}

/** A line as a filesystem's rules see it. */
export interface FstabLine {
  readonly fsType: string;
  /** With any password hidden. */
  readonly source: string;
  readonly disk: Disk | null;
  readonly isReadOnly: boolean;
  readonly mountsAtBoot: boolean;
  /** The program that mount(8) hands it to, if any. */
  readonly helper: string | undefined;

  has(...keys: string[]): boolean;
  /** Whichever of these comes last. */
  lastOf(...keys: string[]): string | undefined;
  /** All the values of an option, in order. */
  values(key: string): string[];
  /** The one that counts. */
  value(key: string): string | undefined;
  /** A number or a size. */
  number(key: string): number | undefined;
  /** A part of an option as a message may show it: hidden if it may belong to a password. */
  show(text: string): string;

  /** Reports a path that will not be there, or not of that kind, when the line is reached. */
  findPath(key: string, path: string, kind?: 'directory' | 'file'): FoundPath | null;
  /** Reports a program that the boot will not find. */
  requireProgram(name: string): void;
  /** What a system tool prints; null if it is not installed, or fails. */
  run(tool: string, ...args: string[]): string | null;
  /** Whether the kernel is known to have a module, built in or to load. */
  hasModule(name: string): boolean;
  /** Takes an ID that only one mounted disk may have. Gives the line of another that has it. */
  claim(id: string): number | undefined;

  /** The line cannot mount as it is written. */
  error(message: string): void;
  /** It cannot for what this machine lacks, which is an error only if the boot depends on it. */
  absent(message: string): void;
  warn(message: string): void;
  skip(message: string): void;
}

/** Each pattern is tried on an option as it is written, value and all. */
export interface FstabRules {
  types: readonly string[];
  /** What each type mounts, as blkid names it, where that is more than the type's own name. */
  formats?: Readonly<Record<string, readonly string[]>>;
  /** The types that are no name of blkid's, whose images mount(8) so gives no loop device unasked. */
  needLoop?: readonly string[];
  /** Whether a new mount holds nothing. */
  startsEmpty?: true;
  /** Whether mounts of one disk may differ in their tree, and in being read-only. */
  mountsDiffer?: true;
  /** What a kernel may lack, for its age or its configuration. */
  conditional?: RegExp;
  /** By key, the first release of Linux that refuses it. */
  removedIn?: Readonly<Record<string, string>>;
  /** What the driver judges only as it mounts, by more than `check` can see. */
  judgedLate?: RegExp;
  /** What the driver looks up at once, though its type is no `path`. */
  holdsPaths?: RegExp;
  /** What the type's usual helper takes for itself. It hands the rest to the driver. */
  helperOptions?: RegExp;
  /** Whether the driver reads on past the comma between these two. */
  continues?(before: string, after: string): boolean;
  check?(line: FstabLine): void;
  /** Judges a swap file that lies on this type. Without it, that is left unchecked. */
  checkSwapFile?: (line: FstabLine, path: string) => void;
}

/** Reports a number that an option may not have. */
export function requireNumber(
  line: FstabLine,
  key: string,
  expected: string,
  isGood: (value: number) => boolean,
): void {
  const value = line.number(key);
  if (value === undefined || isGood(value)) return;
  line.error(`${line.fsType}: Bad value for '${key}': it takes ${expected}`);
}

export function requireRange(line: FstabLine, key: string, least: number, most: number): void {
  requireNumber(line, key, `a number from ${least} to ${most}`, (n) => n >= least && n <= most);
}

/** Reports a disk that has been shrunk under what it holds. Its superblock must be readable. */
export function requireSize(line: FstabLine, bytes: number): void {
  if (!Number.isSafeInteger(bytes) || bytes < 1 || line.disk?.read(bytes - 1, 1) !== null) return;
  line.absent(`${line.source} is smaller than the ${bytes} bytes that it was formatted for`);
}

/** For a type that asks nothing of a swap file but that it have no holes. */
export const takesAnySwapFile = (): void => undefined;

export const isPowerOfTwo = (value: number): boolean => Number.isInteger(Math.log2(value));

/** The names of the kernel's tables of characters (fs/nls/), with their aliases. */
const CHARSETS =
  /^(?:utf8|ascii|default|iso8859-([1-9]|1[345])|cp(437|737|775|85[0257]|86[0-69]|874|93[26]|949|950|125[015])|koi8-(r|u|ru)|euc-(jp|kr)|sjis|gb2312|big5|tis-620|mac[a-z]+)$/;

/** For `iocharset=` and `codepage=`, whose table is loaded only by the mount itself. */
export function checkCharset(line: FstabLine, key: string, name: string): void {
  if (!CHARSETS.test(name)) {
    const hint = /^utf-?8$/i.test(name) ? " (did you mean 'utf8'?)" : '';
    line.error(`${line.fsType}: Bad value for '${key}': Linux has no such character set${hint}`);
  } else if (name !== 'default' && !line.hasModule(`nls_${name}`)) {
    line.skip(`there is no telling whether this kernel has the character set of ${key}=`);
  }
}
