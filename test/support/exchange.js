import { once } from 'node:events';
import { background } from './child.js';
import { compile } from './compile.js';

/** Keeps exchanging each pair of `paths`, behind the words of `launcher`, until the test ends. */
export async function exchanging(paths, launcher = []) {
  const program = compile(new URL('exchange.c', import.meta.url));
  const child = background(...launcher, program, ...paths);
  const [begun] = await Promise.race([once(child.stdout, 'data'), once(child.stdout, 'end')]);
  if (!begun) throw new Error('the exchanges did not begin');
  return child;
}
