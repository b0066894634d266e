import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BACKENDS } from './backends.js';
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
