// A look-up inside a root ends where the kernel's own does, with and without its help.
import { chmodSync, lchownSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { inChild } from '../support/child.js';
import { compile } from '../support/compile.js';
import { directory, mount, run, scratch, tmpfs } from '../support/mounts.js';
import { linux, mounting, needs, root as trueRoot, that } from '../support/needs.js';
import { fc } from '../support/property.js';

const { EACCES, ELOOP, ENOENT, ENOTDIR } = constants.errno;
let root;

beforeEach((context) => {
  needs(context, mounting, linux('5.10'));
  root = tmpfs(`${scratch()}/root`);
});

function byKernel(root, paths) {
  const program = compile(new URL('open-in-root.c', import.meta.url));
  return ['follow', 'nofollow'].flatMap((rule) =>
    run(program, root, rule, ...paths)
      .trimEnd()
      .split('\n'),
  );
}

/** The same lines from the Sync forms, and again from the promise forms. */
async function byLibrary(library, root, paths) {
  const lines = [];
  for (const form of ['Sync', '']) {
    for (const followSymlinks of [true, false]) {
      for (const path of paths) {
        const options = { root, followSymlinks };
        try {
          const { id } = await library[`fsinfo${form}`](path, 'MOUNT_INFO', options);
          lines.push(`${id} ${await library[`isMountPoint${form}`](path, options)}`);
        } catch ({ errno }) {
          lines.push(String(errno));
        }
      }
    }
  }
  return lines;
}

/** Gives the kernel's answers where links are followed. */
function expectAgreement(root, paths) {
  const judged = byKernel(root, paths);
  const seccomp = compile(new URL('../support/seccomp.c', import.meta.url));
  for (const launcher of [[], [seccomp, 'ENOSYS', 'openat2', '--']]) {
    const differences = inChild(byLibrary, { args: [root, paths], launcher })
      .map((ours, index) => [paths[index % paths.length], ours, judged[index % judged.length]])
      .filter(([, ours, kernels]) => ours !== kernels);
    expect(differences).toEqual([]);
  }
  return judged.slice(0, paths.length);
}

const name = fc.oneof(
  { weight: 8, arbitrary: fc.constantFrom('a', 'b', '..', 'x', 'y') },
  { weight: 3, arbitrary: fc.constantFrom('.', '', 'file', 'plain', 'missing') },
);
const path = (maxLength) =>
  fc
    .tuple(fc.constantFrom('', '/'), fc.array(name, { minLength: 1, maxLength }))
    .map(([start, names]) => start + names.join('/'));

test('for any path through any links', () => {
  // Nearly every file is a mount, so that a mount's ID tells which file a path has led to.
  const below = (parent) => ['a', 'b'].map((name) => tmpfs(`${parent}/${name}`));
  const directories = [root, ...below(root).flatMap((each) => [each, ...below(each)])];
  for (const each of directories) {
    directory(`${each}/plain`);
    writeFileSync(`${each}/file`, '');
    mount('--bind', `${each}/file`, `${each}/file`);
  }
  const links = directories.flatMap((each) => [`${each}/x`, `${each}/y`]);
  const target = path(3).filter((text) => text !== '');
  const trees = fc.tuple(
    fc.tuple(...links.map(() => target)),
    fc.array(path(5), { minLength: 250, maxLength: 250 }),
  );
  const answers = fc.sample(trees, process.env.TEST_GUEST ? 1 : 3).flatMap(([targets, paths]) => {
    for (const [index, link] of links.entries()) {
      rmSync(link, { force: true });
      symlinkSync(targets[index], link);
    }
    return expectAgreement(root, paths);
  });
  expect(answers).toEqual(expect.arrayContaining([-ENOENT, -ENOTDIR].map(String)));
  expect(answers.filter((line) => line.endsWith('true')).length).toBeGreaterThan(
    answers.length / 10,
  );
});

test('at the limits of a look-up, in /proc, and on a nosymfollow mount', () => {
  for (let index = 0; index <= 40; index++) symlinkSync(`/${index + 1}`, `${root}/${index}`);
  tmpfs(`${root}/41`);
  mount('--rbind', '/proc', directory(`${root}/proc`));
  symlinkSync('/41', `${tmpfs(`${root}/strict`, { options: 'nosymfollow' })}/link`);
  const loops = ['0', 'proc/self/root', 'proc/self/cwd/', 'strict/link', 'strict/link/.'];
  const others = ['1', 'proc/self', 'proc/mounts', 'x'.repeat(256), './'.repeat(2048), ''];
  const answers = expectAgreement(root, [...loops, ...others]);
  expect(answers.slice(0, loops.length)).toEqual(loops.map(() => String(-ELOOP)));
});

test('where the root is not a directory', () => {
  writeFileSync(`${root}/file`, '');
  const paths = ['/', '.', '..', 'a'];
  expect(expectAgreement(`${root}/file`, paths)).toEqual(paths.map(() => String(-ENOTDIR)));
});

test('under fs.protected_symlinks', (context) => {
  const setting = '/proc/sys/fs/protected_symlinks';
  const before = readFileSync(setting, 'utf8');
  needs(context, trueRoot, that(before === '1\n' || process.env.TEST_GUEST, 'protected_symlinks'));
  if (before !== '1\n') {
    writeFileSync(setting, '1');
    onTestFinished(() => writeFileSync(setting, before));
  }
  directory(`${tmpfs(`${root}/data`)}/below`);
  chmodSync(directory(`${root}/tmp`), 0o1777);
  for (const link of ['tmp/own', 'tmp/foreign', 'data/below/foreign']) {
    symlinkSync('/data', `${root}/${link}`);
    if (link.endsWith('foreign')) lchownSync(`${root}/${link}`, 1000, 1000);
  }
  symlinkSync('tmp/foreign', `${root}/indirect`);
  const refused = ['tmp/foreign', 'tmp/foreign/', 'indirect'];
  const others = ['tmp/own', 'data/below/foreign', 'tmp/foreign/below', 'indirect/below'];
  const answers = expectAgreement(root, [...refused, ...others]);
  expect(answers.map((line) => line === String(-EACCES))).toEqual(
    [...refused, ...others].map((each) => refused.includes(each)),
  );
});
