// Usage: npm run test:kernels [-- [SERIES...] [VITEST ARGUMENT...]]
// Runs test/kernels/vitest.config.js on Debian's kernels, one virtual machine for each CPU. An
// argument that starts with test/ takes the place of the guest's own choice of tests, and
// -t needs such an argument. A series that is named runs all that suites.js has for it.
import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import { IS_EXHAUSTIVE } from '../../test/support/backends.js';
import { compile } from '../../test/support/compile.js';
import { fetchKernel, KERNELS } from './debian.js';
import { runInGuest } from './machine.js';
import { PROGRAMS, SUITES } from './suites.js';

process.env.PATH += ':/usr/sbin:/sbin';

const words = process.argv.slice(2);
const named = words.filter((word) => KERNELS.has(word));
const namesFiles = words.some((word) => word.startsWith('test/'));
const command = [
  ...['node', '--no-opt', 'node_modules/vitest/vitest.mjs', 'run'],
  ...['--config', 'test/kernels/vitest.config.js', '--configLoader', 'native'],
  ...words.filter((word) => !named.includes(word)),
];

for (const source of PROGRAMS) compile(pathToFileURL(source));

function testsOf(series) {
  const { always = [], exhaustive } = SUITES.get(series);
  return IS_EXHAUSTIVE || named.length > 0 ? [...always, ...exhaustive] : always;
}

// The newest has the most to run, and so goes first.
const usual = [...KERNELS.keys()].filter((series) => testsOf(series).length > 0).reverse();
const chosen = named.length > 0 ? named : usual;
const queue = chosen.map((series) => [series, fetchKernel(series)]);

async function bootEach() {
  while (queue.length > 0) {
    const [series, kernel] = queue.shift();
    const print = (line) => console.log(`[${series}] ${line}`);
    print(`Booting Linux ${kernel.release}`);
    const tests = namesFiles ? [] : testsOf(series);
    const passed = await runInGuest(kernel, [...command, ...tests], print);
    print(`Linux ${kernel.release} ${passed ? 'passed' : 'FAILED'}`);
    if (!passed) process.exitCode = 1;
  }
}

await Promise.all(Array.from({ length: availableParallelism() }, bootEach));
