// Usage: npm run bench [-- NAME...]. Each benchmark is a script of this folder, run in turn.
import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus, release } from 'node:os';
import { fileURLToPath } from 'node:url';

const BENCHMARKS = [
  'lookup',
  'listing',
  'busy',
  'selection',
  'container',
  'max-age',
  'node',
  'usage',
  'bulk',
  'hung',
  'memory',
  'watch',
  'devices',
  'bind',
  'command',
  'import',
  'scale',
];
const folder = fileURLToPath(new URL('.', import.meta.url));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : BENCHMARKS;

const unknown = chosen.find((name) => !BENCHMARKS.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from ${BENCHMARKS.join(', ')}.`);
  process.exit(2);
}

const machine = `${availableParallelism()} × ${cpus()[0].model}`;
console.log(`Linux ${/[\d.]+/.exec(release())}, Node ${process.version}, ${machine}\n`);
for (const name of chosen) {
  const { status } = spawnSync(process.execPath, [`${folder}${name}.js`], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}
