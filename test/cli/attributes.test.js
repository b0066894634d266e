// `fsinfo [PATH]` and `fsinfo get`.
import { fsinfoSync } from 'fsinfo';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { run, scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs, tool } from '../support/needs.js';
import { fsinfo, fsinfoJson, outcome, shell } from './command.js';

function small(context, options = 'size=3m,nr_inodes=1000,nosuid') {
  needs(context, mounting);
  return tmpfs(`${scratch()}/mounts`, { options, source: 'small' });
}

test('describes the current directory in human units, with flags by name', (context) => {
  const { status, stdout } = shell('fsinfo', { cwd: small(context) });
  expect(status).toBe(0);
  expect(stdout).toMatch(/^STATFS\n +size +3 MiB /);
  expect(stdout).toMatch(/^ +inodes +1,000$/m);
  expect(stdout).toMatch(/^ +attributes +nosuid, relatime$/m);
  expect(stdout).toMatch(/^ +statxMask +type, mode, /m);
  expect(stdout).toMatch(/^SOURCE +small$/m);
});

test('shows every attribute that has a value, and MOUNT_IDMAP only when named', () => {
  const { stdout } = fsinfo('/');
  const known = fsinfoSync('/', 'FSINFO_ATTRIBUTE_INFO').map(({ name }) => name);
  expect(stdout.match(/^[A-Z_]+/gm).sort()).toEqual(fsinfoSync('/', 'FSINFO_ATTRIBUTES').sort());
  expect(Object.keys(fsinfoJson('/'))).toEqual(known.filter((name) => name !== 'MOUNT_IDMAP'));

  const full = fsinfo('-a', known.join(), '/').stdout;
  expect(full.match(/^[A-Z_]+/gm).sort()).toEqual(known.sort());
  expect(full).not.toMatch(/\[object|undefined|NaN/);
});

test('JSON keeps every digit', (context) => {
  const path = small(context, 'nr_inodes=9007199254740993');
  const { STATFS, LIMITS, ...rest } = fsinfoJson('-a', 'statfs', '-a', 'Limits', path);
  expect(STATFS.files).toBe(run('stat', '-fc', '%c', path).trim());
  expect(LIMITS.maxFileSize).toBe('9223372036854775807');
  expect(rest).toEqual({});
});

test('takes either ID of a mount', (context) => {
  const path = small(context);
  const { id, uniqueId } = fsinfoSync(path, 'MOUNT_INFO');
  for (const each of [id, uniqueId ?? id]) {
    expect(fsinfoJson('--id', each, '-a', 'mount-point-full')).toEqual({ MOUNT_POINT_FULL: path });
  }
});

test('takes a path that is named like a command', (context) => {
  const cwd = `${small(context)}/..`;
  const script = 'fsinfo ./mounts --format %d; fsinfo --format %d mounts';
  expect(shell(script, { cwd }).stdout).toBe("'small'\n'small'\n");
});

test('looks into the namespace of --pid', (context) => {
  const path = small(context);
  const inner = `mount -nt ramfs inner ${path} && echo $$ && exec sleep 30`;
  const { stdout } = shell(
    `unshare -m sh -c '${inner}' | { read pid
       fsinfo --pid $pid --format %d ${path}
       fsinfo get --pid $pid :mnt:source ${path}
       fsinfo mounts -N $pid -nro SOURCE -T ${path}
       fsinfo df --pid $pid ${path} | grep -o ^inner
       kill $pid; }`,
  );
  expect(stdout).toBe("'inner'\ninner\ninner\ninner\n");
});

test('says what it can about a pipe', () => {
  const { IDS, MOUNT_INFO } = JSON.parse(shell('true | fsinfo --json /dev/stdin').stdout);
  expect([IDS.fsName, MOUNT_INFO]).toEqual(['pipefs', null]);
});

test('get prints a value, or the names in a folder', (context) => {
  const path = small(context);
  const line = readFileSync('/proc/self/mountinfo', 'utf8')
    .split('\n')
    .find((each) => each.includes(path));
  expect(fsinfo('get', ':mnt:info', path).stdout).toBe(`${line}\n`);
  expect(fsinfo('get', `:mntns:${parseInt(line)}:source`).stdout).toBe('small\n');
  expect(fsinfo('get', '-0', ':').stdout).toBe('mnt:\0mntns:\0');
});

test('npm start runs where the user stands', (context) => {
  needs(context, tool('npm'));
  const project = fileURLToPath(new URL('../..', import.meta.url));
  const start = ['--prefix', project, 'start', '--silent', '--ignore-scripts', '--'];
  const { stdout } = outcome('npm', [...start, '--format', '%f', 'self'], { cwd: '/proc' });
  expect(stdout).toBe("'proc'\n");
});
