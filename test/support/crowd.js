// Many mounts, standing or changing.
import { once } from 'node:events';
import { background } from './child.js';
import { compile } from './compile.js';
import { directory, run } from './mounts.js';

/** Mounts `count` times below `home`, as volume-N: a tmpfs each, or binds of `source`. */
export function crowd(home, count, source) {
  const program = compile(new URL('../../scripts/bench/mounts.c', import.meta.url));
  run(program, directory(home), '0', String(count), ...(source ? [source] : []));
}

/** Keeps mounting and unmounting on these paths until the test ends. See churn.c. */
export async function churn(paths) {
  const child = background(compile(new URL('churn.c', import.meta.url)), ...paths.map(directory));
  await once(child.stdout, 'data');
}
