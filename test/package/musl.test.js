// Debian has no C++ library for musl to link with, so this goes as far as the compiler's checks.
import { mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, inject, test } from 'vitest';
import { execute } from './consumer.js';

const ask = (flag) => execute('g++', [flag]).trim();

function checkWithMusl(files) {
  const [target, version] = [ask('-dumpmachine'), ask('-dumpversion')];
  const kernel = mkdtempSync(`${inject('work')}/kernel-headers-`);
  for (const name of ['linux', 'asm-generic', `${target}/asm`]) {
    symlinkSync(`/usr/include/${name}`, `${kernel}/${basename(name)}`);
  }
  const folders = [
    `/usr/include/c++/${version}`,
    `/usr/include/${target}/c++/${version}`,
    `/usr/include/${target.replace('gnu', 'musl')}`,
    ask('-print-file-name=include'),
    kernel,
    'node_modules/node-addon-api',
    'node_modules/node-api-headers/include',
  ];
  return execute('g++', [
    ...['-std=gnu++20', '-fsyntax-only', '-Inative', '-DNAPI_VERSION=8', '-DNAPI_CPP_EXCEPTIONS'],
    ...['-nostdinc', '-include', 'test/package/musl-prelude.h'],
    ...folders.flatMap((folder) => ['-isystem', folder]),
    ...files,
  ]);
}

test("the sources use nothing that musl's headers lack", () => {
  const sources = execute(process.execPath, ['scripts/native-sources.js']).match(/.+/g);
  expect(checkWithMusl(sources)).toBe('');
});

test('a function that only glibc has is caught', () => {
  const file = `${inject('work')}/glibc-only.cc`;
  writeFileSync(file, '#include <cstring>\nauto name = strerrorname_np(1);\n');
  expect(() => checkWithMusl([file])).toThrow(/strerrorname_np.* not declared/);
});
