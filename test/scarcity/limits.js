import { inChild } from '../support/child.js';
import { compile } from '../support/compile.js';
import { directory, scratch, tmpfs } from '../support/mounts.js';

const TOOLS = new URL('sweep.js', import.meta.url).href;

/** Runs `main(library, tools, ...args)` in a process that can be made short of descriptors or threads. */
export function withLimits(main, args = [], launcher = []) {
  const shim = compile(
    new URL('../support/no-threads.c', import.meta.url),
    '-shared',
    '-fPIC',
    '-ldl',
  );
  return inChild(main, {
    tools: TOOLS,
    args,
    launcher: ['prlimit', '--nofile=80', ...launcher],
    env: {
      LD_PRELOAD: `${process.env.LD_PRELOAD ?? ''} ${shim}`,
      TEST_NO_THREADS: `${scratch()}/no-threads`,
    },
  });
}

/** A home for the `changes` of calls.js. */
export function playground() {
  const home = scratch();
  tmpfs(`${tmpfs(`${home}/source`)}/below`);
  for (const name of ['place', 'other']) directory(`${home}/${name}`);
  return home;
}
