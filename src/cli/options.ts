// Options that several commands share.
import type { Target } from '../index.js';
import { UsageError } from './command.js';

const INT32_MAX = 2 ** 31 - 1;

/** How long a listing waits for the filesystems in it, so that one cannot hold up the rest. */
export const DEFAULT_TIMEOUT_MS = 2000;

export const ID = { value: 'ID', help: 'a mount, by its ID or unique ID, in place of PATH' };
export const PID = { value: 'PID', help: 'see paths and mounts as this process does' };
export const ROOT = { value: 'DIR', help: 'resolve PATH as if this directory were /' };
export const TYPES = {
  short: 't',
  value: 'LIST',
  help: "only these types; 'noX,Y' for all others",
};
export const TIMEOUT = { value: 'MS', help: 'give up on a silent filesystem after this time' };

function wholeNumber(option: string, text: string, least: number, most: number): number {
  const number = /^\d+$/.test(text) ? Number(text) : NaN;
  if (number >= least && number <= most) return number;
  throw new UsageError(`${option} takes a whole number from ${least} to ${most}, not '${text}'`);
}

/** The value of an option such as `--pid` or `--timeout`, if it was given. */
export function positive(option: string, text: string | undefined): number | undefined {
  return text === undefined ? undefined : wholeNumber(option, text, 1, INT32_MAX);
}

/** The value of `--root`, which is good only where there is a path to resolve. */
export function rootOf(text: string | undefined, hasPath: boolean): string | undefined {
  if (text === '') throw new UsageError('--root must not be empty');
  if (text !== undefined && !hasPath) throw new UsageError('--root needs a path to resolve');
  return text;
}

/** What a path or `--id` names. The kernel starts its unique IDs above the small ones. */
export function targetOf(path: string | undefined, idText: string | undefined): Target {
  if (idText === undefined) return path ?? '.';
  if (path !== undefined) throw new UsageError('--id cannot be used with a path');
  const id = wholeNumber('--id', idText, 0, Number.MAX_SAFE_INTEGER);
  return id > INT32_MAX ? { uniqueId: id } : { id };
}
