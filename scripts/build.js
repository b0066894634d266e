// Brings a checkout up to date: dependencies, the addon and dist/. Imports nothing that a fresh
// clone lacks, and prints to stderr only, so that `npm start -s -- --json` stays clean.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(command, ...args) {
  const { status, error } = spawnSync(command, args, { stdio: ['ignore', 2, 2] });
  if (status === 0) return;
  console.error(`${command} ${args.join(' ')} failed${error ? `: ${error.message}` : ''}`);
  process.exit(1);
}

const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function buildAddon() {
  // The makefile goes stale when a source is added or removed, or the checkout is moved.
  const stamp = 'build/configured-for';
  const sources = spawnSync(process.execPath, ['scripts/native-sources.js']).stdout;
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  // One unit is the quicker where nothing is edited and compiled again.
  const sourcesAs = process.env.CI === 'true' ? 'unit' : 'files';
  const recipe = readFileSync('binding.gyp', 'utf8');
  const configuration = process.cwd() + version + sourcesAs + sources + recipe;
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== configuration) {
    run('node_modules/.bin/node-gyp', 'configure', '--silent', '--', `-Dsources_as=${sourcesAs}`);
    writeFileSync(stamp, configuration);
  }
  run('node_modules/.bin/node-gyp', 'build', '--silent', '--jobs', 'max', '--', '--silent');
}

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  run('npm', 'ci', '--include=dev', '--ignore-scripts');
}

if (!process.argv.includes('--no-addon')) buildAddon();

// A folder's time changes when a file leaves it.
const inputs = ['src', 'scripts'].flatMap((folder) => [
  folder,
  ...readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`),
]);
if (Math.max(...[...inputs, 'package-lock.json'].map(modified)) >= modified('dist/cli.cjs')) {
  run(process.execPath, 'scripts/build-js.js', '--for-node');
}
