// A real FUSE daemon that has stopped.
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { bindfs, FUSE_NEEDS, hang } from '../support/fuse.js';
import { scratch } from '../support/mounts.js';
import { needs } from '../support/needs.js';
import { CLI, fsinfo, outcome } from './command.js';

const LATE = { status: 1, stderr: expect.stringMatching(/^fsinfo: .*ETIMEDOUT.*\n$/) };
const HOLD_TIMERS = new URL('../support/hold-timers.js', import.meta.url).href;
const hurried = (command, ...args) =>
  outcome(process.execPath, ['--import', HOLD_TIMERS, CLI, command, '--timeout', '100', ...args]);

async function hungMount(context) {
  needs(context, ...FUSE_NEEDS);
  const home = scratch();
  const hung = `${home}/hung`;
  await hang(await bindfs(`${home}/behind`, hung, '-o', 'attr_timeout=0'));
  return { home, hung };
}

test('df marks it and shows the rest', async (context) => {
  const { home, hung } = await hungMount(context);
  const { status, stdout } = hurried('df');
  expect(stdout).toMatch(new RegExp(` hung +- ${hung}$`, 'm'));
  expect(stdout).toMatch(new RegExp(`% ${home}$`, 'm'));
  expect(status).toBe(0);
});

test('a question that it must answer fails on time', async (context) => {
  const { hung } = await hungMount(context);
  expect(hurried(hung)).toMatchObject(LATE);
  expect(hurried('df', hung)).toMatchObject(LATE);
  expect(hurried('mounts', `${hung}/inside`)).toMatchObject(LATE);
});

test('mounts finds it, and leaves its size empty', async (context) => {
  const { hung } = await hungMount(context);
  for (const spelling of [hung, `${hung}/`]) {
    expect(fsinfo('mounts', '-nro', 'TARGET', spelling).stdout).toBe(`${hung}\n`);
  }
  expect(hurried('mounts', '-Po', 'SIZE,UUID', '-T', hung)).toEqual({
    ...LATE,
    status: 0,
    stdout: 'SIZE="" UUID=""\n',
  });
});

test('a line of an fstab that lies on it does not hold up the others', async (context) => {
  const { home, hung } = await hungMount(context);
  writeFileSync(`${home}/fstab`, `one ${hung}/inside tmpfs\nother ${home} tmpfs\n`);
  expect(hurried('mounts', '-nro', 'SOURCE', '-F', `${home}/fstab`, home)).toEqual({
    ...LATE,
    status: 0,
    stdout: 'other\n',
  });
});
