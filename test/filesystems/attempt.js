import { getSystemErrorName } from 'node:util';
import { compile } from '../support/compile.js';
import { run } from '../support/mounts.js';

/** Runs a verb of attempt.c. Gives `{ values }`, the numbers read back, or `{ code }`. */
export function attempt(verb, path, ...numbers) {
  const program = compile(new URL('attempt.c', import.meta.url));
  const words = run(program, verb, path, ...numbers.map(String)).match(/\S+/g) ?? [];
  return words[0] === 'errno'
    ? { code: getSystemErrorName(-words[1]) }
    : { values: words.map(BigInt) };
}

/** Whether a verb of attempt.c succeeds. */
export const can = (...args) => attempt(...args).code === undefined;

/** Whether a call of node:fs or a program succeeds. A fault of the test itself still throws. */
export function succeeds(action) {
  try {
    action();
    return true;
  } catch (error) {
    if (error.errno === undefined && error.status === undefined) throw error;
    return false;
  }
}
