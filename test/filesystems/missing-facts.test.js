// An older kernel, seccomp or a bare container withholds some facts. That may turn a value into
// null, and never into another value.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { deserialize } from 'node:v8';
import { fsinfoSync } from 'fsinfo';
import { expect, test } from 'vitest';
import { needs, tool } from '../support/needs.js';
import { disk, expectNoContradiction } from './fixtures.js';

const NAMES = ['LIMITS', 'FEATURES', 'TIMESTAMP_INFO'];
const PACKAGE = fileURLToPath(new URL('../..', import.meta.url));
const STRACE = ['strace', '-o', '/dev/null', '-e'];
const HANDICAPS = {
  'no ioctls': (path) => [...STRACE, 'inject=ioctl:error=ENOTTY', '-P', path],
  'no sysfs': () => ['unshare', '-m', 'sh', '-c', 'mount -n -t tmpfs none /sys && exec "$@"', '-'],
};

function askUnder([program, ...args], path) {
  const query = `require('fsinfo').fsinfoSync(process.argv[1], ${JSON.stringify(NAMES)})`;
  const script = `fs.writeSync(1, v8.serialize(${query}))`;
  const command = [...args, process.execPath, '-e', script, path];
  return deserialize(execFileSync(program, command, { cwd: PACKAGE, stdio: 'pipe' }));
}

test.for([
  ['ext4', 'mkfs.ext4 -q -b 1024 -O ^huge_file,^has_journal,ea_inode'],
  ['xfs', 'mkfs.xfs -q -m bigtime=1'],
  ['btrfs', 'mkfs.btrfs -q --nodesize 4096'],
])('%s says less, and nothing else', ([type, mkfs], context) => {
  needs(context, tool('strace'));
  const { path } = disk(context, type, mkfs);
  const full = fsinfoSync(path, NAMES);
  const partials = Object.values(HANDICAPS).map((handicap) => askUnder(handicap(path), path));
  for (const partial of partials) expectNoContradiction(full, partial);
  expect(partials[0]).not.toEqual(full);
});
