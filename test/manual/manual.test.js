// The manual is true: its examples run and give what their comments say, and it leaves nothing out.
import * as library from 'fsinfo';
import * as context from 'fsinfo/context';
import * as syscalls from 'fsinfo/syscalls';
import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { fsinfo } from '../cli/command.js';
import { PACKAGE_ROOT } from '../support/child.js';
import { examplesOf, PAGES, runExample } from '../support/examples.js';
import { directory, loopMount, mount, tmpfs, umount } from '../support/mounts.js';
import { filesystem, mounting, needs, root, that, tool } from '../support/needs.js';

const read = (page) => readFileSync(`${PACKAGE_ROOT}/${page}`, 'utf8');

// Their examples need a container or changing mounts, and run beside the tests of those.
const RUN_ELSEWHERE = ['docs/containers.md', 'docs/watching.md'];

/** An expression statement, and the comment after it, on its line or on the next ones. */
const CLAIM = /^(?!import|const|for)([a-zA-Z].*);(?: \/\/ (.*)|((?:\n\/\/ .*)+))$/gm;

/** What each example should print, and the changes that make it assert its other claims. */
function claimsOf(code) {
  const printed = [];
  const replace = {};
  for (const [whole, statement, beside, below] of code.matchAll(CLAIM)) {
    const lines = beside ? [beside] : below.split('\n// ').slice(1);
    if (statement.startsWith('console.log(')) {
      printed.push(...lines);
    } else {
      const value = lines.join('\n').replace(/, where .*/, '');
      replace[whole] =
        `process.getBuiltinModule('assert').deepStrictEqual(${statement}, ${value});`;
    }
  }
  return { printed, replace };
}

function provideMnt(testContext, code) {
  needs(testContext, mounting, that(!PACKAGE_ROOT.startsWith('/mnt/'), 'a checkout outside /mnt'));
  if (code.includes('/mnt/old')) needs(testContext, root, filesystem('ext4'), tool('mkfs.ext4'));
  tmpfs('/mnt');
  onTestFinished(() => umount('--lazy', '/mnt'));
  tmpfs('/mnt/share');
  if (!code.includes('/mnt/old')) return;
  const { path } = loopMount('ext4', ['mkfs.ext4', '-q', '-b', '1024', '-I', '128']);
  mount('--bind', path, directory('/mnt/old'));
}

describe.for(PAGES)('%s', (page) => {
  const examples = RUN_ELSEWHERE.includes(page) ? [] : examplesOf(page);
  for (const example of examples) {
    const { heading, code } = example;
    const index = examples.filter((other) => other.heading === heading).indexOf(example);
    test(`example ${index + 1} under "${heading}" holds`, async (testContext) => {
      if (code.includes('/mnt') || code.includes('fsinfo/context')) provideMnt(testContext, code);
      const { printed, replace } = claimsOf(code);
      const lines = await runExample(page, heading, { index, replace });
      expect(lines).toEqual(expect.arrayContaining(printed));
    });
  }

  test('its links lead somewhere', () => {
    const anchorOf = (title) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-');
    const broken = [...read(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)].filter(
      ([, file, anchor]) => {
        const target = file ? `${dirname(page)}/${file}` : page;
        if (!existsSync(`${PACKAGE_ROOT}/${target}`)) return true;
        return (
          anchor &&
          ![...read(target).matchAll(/^#+ (.*)$/gm)].some(([, title]) => anchorOf(title) === anchor)
        );
      },
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

test('the reference has every export, and the guides every attribute and function', () => {
  const entries = { '': library, '-context': context, '-syscalls': syscalls };
  for (const [suffix, entry] of Object.entries(entries)) {
    const listed = read(`docs/reference${suffix}.md`).match(/(?<=^(### (Class: )?|- )`)\w+/gm);
    expect(Object.keys(entry).filter((name) => !listed.includes(name))).toEqual([]);
  }
  const attributes = library.fsinfoSync('/', 'FSINFO_ATTRIBUTE_INFO').map(({ name }) => name);
  expect(attributes.filter((name) => !read('docs/queries.md').includes(`\`${name}\``))).toEqual([]);
  const guides = PAGES.filter((page) => !page.includes('reference'))
    .map(read)
    .join('');
  const functions = Object.keys({ ...library, ...context }).filter(
    (name) => !/Sync$|^MOUNT_ATTR/.test(name),
  );
  expect(functions.filter((name) => !guides.includes(name))).toEqual([]);
});

test('the page of the command has every flag and column of its help', () => {
  const page = read('docs/command.md');
  const main = fsinfo('--help').stdout;
  const commands = main.match(/(?<=^ {2}fsinfo )[a-z]+(?= +[a-z])/gm);
  const helps = [main, ...commands.map((name) => fsinfo(name, '--help').stdout)].join('');
  const spellings = [...helps.matchAll(/^ +(?:(-\w), )?(--[\w-]+)/gm)].map(([, ...flags]) => flags);
  const isNamed = (flag) => flag && new RegExp(`\`${flag}[\` ]`).test(page);
  expect(spellings.filter((flags) => !flags.some(isNamed))).toEqual([]);
  const columns = /^Columns:\n([^]*?)\n\n/m.exec(helps)[1].match(/\S+/g);
  expect(columns.filter((column) => !page.includes(column))).toEqual([]);
});
