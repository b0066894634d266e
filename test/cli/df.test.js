import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { directory, mount, run, scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs } from '../support/needs.js';
import { fsinfo, fsinfoJson } from './command.js';

const words = (line) => line.trim().split(/ +/);
const lastRow = (output) => words(output.trimEnd().split('\n').at(-1));

test('agrees with df', (context) => {
  needs(context, mounting);
  const path = tmpfs(`${scratch()}/a`, { options: 'size=3m,nr_inodes=7' });
  writeFileSync(`${path}/file`, Buffer.alloc(2 ** 20));
  const judge = (columns) =>
    lastRow(run('df', '-B1', `--output=source,fstype,${columns},target`, path));
  const space = judge('size,used,avail,pcent,ipcent').toSpliced(6, 0, '███░░░░░░░');
  const inodes = judge('itotal,iused,iavail,ipcent,pcent').toSpliced(6, 0, '███░░░░░░░');
  expect(lastRow(fsinfo('df', '-b', `${path}/file`).stdout)).toEqual(space);
  expect(lastRow(fsinfo('df', '-i', path).stdout)).toEqual(inodes);
  expect(lastRow(fsinfo('df', path).stdout).slice(2, 5)).toEqual(['3M', '1M', '2M']);
});

test('leaves out pseudo filesystems, repeated binds and covered mounts unless asked', (context) => {
  needs(context, mounting);
  const home = scratch();
  tmpfs(`${home}/original`);
  mount('--bind', directory(`${home}/original/part`), directory(`${home}/b`));
  mount('-t', 'ramfs', 'cover', tmpfs(`${home}/covered`));
  const points = (...flags) =>
    fsinfoJson('df', ...flags)
      .map(({ mount }) => mount.mountPoint)
      .flatMap((point) => (point.startsWith(`${home}/`) ? point.slice(home.length) : []));
  expect(points()).toEqual(['/original']);
  expect(points('-a')).toEqual(['/original', '/b', '/covered', '/covered']);
  expect(points('-a', '-t', 'ramfs')).toEqual(['/covered']);
});

test('JSON keeps every digit', (context) => {
  needs(context, mounting);
  const path = tmpfs(`${scratch()}/a`, {
    options: 'size=9223372036854771712,nr_inodes=9007199254740993',
  });
  const { stdout } = fsinfo('df', '--json', path);
  expect(stdout).toContain('"total": 9223372036854771712,');
  expect(stdout).toContain('"total": 9007199254740993,');
  expect(fsinfo('mounts', '-Jbo', 'size', path).stdout).toContain('"size": 9223372036854771712\n');
});
