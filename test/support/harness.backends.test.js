import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BACKENDS, REPEATS, testFile } from './backends.js';
import { PACKAGE_ROOT } from './child.js';
import { scratch } from './mounts.js';
import { mounting, needs } from './needs.js';

test('a mount made by a test is hidden from the test runner', (context) => {
  needs(context, mounting);
  const path = scratch();
  expect(readFileSync('/proc/self/mountinfo', 'utf8')).toContain(path);
  expect(readFileSync(`/proc/${process.ppid}/mountinfo`, 'utf8')).not.toContain(path);
});

test('a seccomp filter is added where the back end asks for one', (context) => {
  const filters = (pid) => /Seccomp_filters:\s(\d+)/.exec(readFileSync(`/proc/${pid}/status`))?.[1];
  if (filters('self') === undefined) context.skip('needs a kernel that counts filters');
  const added = BACKENDS[process.env.TEST_BACKEND].refuse ? 1 : 0;
  expect(filters('self') - filters(process.ppid)).toBe(added);
});

// After a rename, a file would otherwise lose its back ends unnoticed.
test('the table of repeats names only files and back ends that exist', () => {
  const files = REPEATS.flatMap(({ files }) => files).map(testFile);
  expect(files.filter((file) => !existsSync(`${PACKAGE_ROOT}/${file}`))).toEqual([]);
  const backends = REPEATS.flatMap(({ backends }) => backends);
  expect(new Set(backends)).toEqual(new Set(Object.keys(BACKENDS)));
});
