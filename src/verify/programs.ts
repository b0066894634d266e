// The programs that a line needs, and the few that a verification runs.
import { exists } from '../core/exists.js';
import { orElse } from '../core/shortage.js';
import { answerOf } from '../devices/blkid.js';
import type { Line } from './line.js';
import type { Paths } from './paths.js';

/** The PATH of a boot. Only these are run from, since callers often run as root. */
const SYSTEM_DIRECTORIES = [
  ...['/usr/local/sbin', '/usr/local/bin', '/usr/sbin', '/usr/bin', '/sbin', '/bin'],
  '/run/current-system/sw/bin',
];

/** What a system tool prints; null if it is not installed, or fails. */
export function runTool(tool: string, args: readonly string[]): string | null {
  const program = SYSTEM_DIRECTORIES.map((directory) => `${directory}/${tool}`).find(exists);
  return orElse(null, () => answerOf(program, args));
}

export function requireProgram(line: Line, name: string, paths: Paths): void {
  const isProgram = (path: string): boolean | null => {
    const place = paths.follow(path);
    if (place.state === 'unknown') return null;
    return place.state === 'found' && place.stats.isFile() && (place.stats.mode & 0o111) !== 0;
  };
  const lookIn = (directories: readonly string[]): (boolean | null)[] =>
    directories.filter((it) => it.startsWith('/')).map((it) => isProgram(`${it}/${name}`));

  const answers = lookIn(name.startsWith('/') ? ['/'] : SYSTEM_DIRECTORIES);
  if (answers.includes(true)) return;
  if (answers.includes(null)) {
    line.skip(`the program ${name} could not be looked up`);
  } else if (lookIn(process.env.PATH?.split(':') ?? []).includes(true)) {
    line.warn(`the program ${name} is in your PATH, but not in that of the boot`);
  } else {
    line.absent(`the program ${name} is not installed`);
  }
}
