// clang-format and clang-tidy over all C and C++, tests and benchmarks included.
// Usage: lint-native.js [--format] [FILE...]
// The whole addon is checked folder by folder, with a bound on the analyzer's search. Files that are
// named are checked one by one and in full, and with TEST_EXHAUSTIVE=true so are all.
import { execFile, execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname } from 'node:path';
import { parseArgs, promisify } from 'node:util';

const { values, positionals } = parseArgs({
  options: { format: { type: 'boolean' } },
  allowPositionals: true,
});

const allFiles = ['native', 'test', 'scripts']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
  .filter((file) => /\.(c|cc|h)$/.test(file));
const files = positionals.length > 0 ? positionals : allFiles;

const UNITS = 'build/lint';
const isQuick = positionals.length === 0 && process.env.TEST_EXHAUSTIVE !== 'true';

// A function that uses the standard library takes up any bound. The default is 225,000.
const SHORT_SEARCH = ['-Xclang', '-analyzer-config', '-Xclang', 'max-nodes=30000'];

// In a unit it would follow calls from file to file, and refuse what passes when a file is named.
const UNIT_CHECKS = '--checks=-misc-no-recursion';

/** Each run of clang-tidy spends three seconds on the standard headers, so a folder shares one. */
function inUnits(sources) {
  const isAddon = (file) => file.startsWith('native/');
  const folders = new Set(sources.filter(isAddon).map(dirname));
  mkdirSync(UNITS, { recursive: true });
  const units = [...folders].map((folder) => {
    // Only under this name does the analyzer look into the sources that a file includes.
    const unit = `${UNITS}/UnifiedSource-${basename(folder)}.cc`;
    const include = (file) => `#include "../../${file}"  // NOLINT(bugprone-suspicious-include)\n`;
    const members = sources.filter((file) => dirname(file) === folder);
    writeFileSync(unit, members.map(include).join(''));
    return unit;
  });
  return [...units, ...sources.filter((file) => !isAddon(file))];
}

function compilerFlags(file) {
  if (file.endsWith('.c')) return ['-std=gnu11', '-Wall', '-Wextra'];
  return [
    ...[
      '-std=gnu++20',
      '-Wall',
      '-Wextra',
      '-Inative',
      '-DFSINFO_VERSION="0"',
      '-DNAPI_VERSION=8',
      '-DNAPI_CPP_EXCEPTIONS',
    ],
    ...['-isystem', 'node_modules/node-addon-api'],
    ...['-isystem', 'node_modules/node-api-headers/include'],
  ];
}

async function tidy(queue) {
  for (let file; (file = queue.shift());) {
    try {
      const flags = [...compilerFlags(file), ...(isQuick ? SHORT_SEARCH : [])];
      const options = ['--quiet', ...(file.startsWith(UNITS) ? [UNIT_CHECKS] : [])];
      await promisify(execFile)('clang-tidy', [...options, file, '--', ...flags]);
    } catch (error) {
      console.error(error.stdout || error.message);
      process.exitCode = 1;
    }
  }
}

const formatFlags = values.format ? ['-i'] : ['--dry-run', '--Werror'];
execFileSync('clang-format', [...formatFlags, ...files], { stdio: 'inherit' });

if (!values.format) {
  const sources = files.filter((file) => !file.endsWith('.h'));
  const queue = isQuick ? inUnits(sources) : sources;
  await Promise.all(Array.from({ length: availableParallelism() }, () => tidy(queue)));
}
