// Shows a line to the rules of its filesystem.
import { fstabRulesOf } from '../filesystems/fstab-catalogue.js';
import type { FoundPath, FstabLine, Disk } from '../filesystems/fstab-rules.js';
import { readSize } from '../options/parameters/numbers.js';
import type { Line } from './line.js';
import type { Machine } from './machine.js';
import { requireProgram } from './programs.js';
import type { LineOption } from './split-options.js';
import { checkSwap } from './swap.js';

export interface Subject {
  fsType: string;
  disk: Disk | null;
  /** The driver's. */
  options: readonly LineOption[];
}

function findPath(
  line: Line,
  { boot, paths }: Machine,
  key: string,
  path: string,
  kind?: 'directory' | 'file',
): FoundPath | null {
  const what = key === 'source' ? `the source ${path}` : `${key}=${line.show(path)}`;
  if (!path.startsWith('/')) {
    line.error(`${what} is not an absolute path`);
    return null;
  }
  const place = boot.require(what, path, line);
  if (place.state !== 'found') return null;
  if (!kind || place.stats.isDirectory() === (kind === 'directory')) {
    return { path: place.path, mountPoint: paths.mountPointOf(place.path) };
  }
  line.error(`${what} is not a ${kind}`);
  return null;
}

function claim(line: Line, { claims }: Machine, device: string, id: string): number | undefined {
  if (!line.mountsAtBoot) return undefined;
  const first = claims.get(id) ?? { device, line: line.entry.line };
  claims.set(id, first);
  return first.device === device ? undefined : first.line;
}

export function applyRules(line: Line, { fsType, disk, options }: Subject, machine: Machine): void {
  const value = (key: string): string | undefined =>
    options.findLast((option) => option.key === key)?.value ?? undefined;
  const view: FstabLine = {
    fsType,
    source: line.source,
    disk,
    isReadOnly: line.isReadOnly,
    mountsAtBoot: line.mountsAtBoot,
    helper: machine.fsTypes.helperOf(fsType),

    has: (...keys) => line.has(...keys),
    lastOf: (...keys) => line.lastOf(...keys),
    values: (key) => options.flatMap((option) => (option.key === key ? (option.value ?? []) : [])),
    value,
    number(key) {
      const size = readSize(value(key) ?? '');
      return size === null ? undefined : Number(size);
    },
    show: (text) => line.show(text),

    findPath: (key, path, kind) => findPath(line, machine, key, path, kind),
    requireProgram(name) {
      requireProgram(line, name, machine.paths);
    },
    run: (...command) => machine.run(...command),
    hasModule: machine.fsTypes.hasModule,
    claim: (id) => (disk ? claim(line, machine, disk.path, id) : undefined),

    error: line.error.bind(line),
    absent: line.absent.bind(line),
    warn: line.warn.bind(line),
    skip: line.skip.bind(line),
  };
  fstabRulesOf(fsType).check?.(view);
  if (line.isSwap && disk) checkSwap(line, view, disk, machine);
}
