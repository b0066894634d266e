// Other processors, under qemu-user: arm has 32 bits, and s390x is big-endian.
// @module-tag release
import { mkdtempSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, inject, test } from 'vitest';
import { execute, FROM_SOURCE, install, prebuild, tour } from './consumer.js';
import { emulatedNode } from './runtimes.js';

const work = inject('work');
const installed = inject('installed');

/** As in emulated-statmount.c. */
const FIRST_ID = 0x12345600000789;

/** Compares what wide-values.js prints with what this machine's own programs do. */
function expectWideValues(project, arch, toolchain) {
  const folder = mkdtempSync(`${work}/wide-`);
  const source = fileURLToPath(new URL('emulated-statmount.c', import.meta.url));
  execute(`${toolchain}-gcc`, ['-O2', '-shared', '-fPIC', '-o', `${folder}.so`, source]);
  const script = `
    mount -t tmpfs -o size=70000000000000,nr_inodes=9000000123 wide "$0"
    truncate -s 6000000789 "$0/large"
    touch -d @5000000000.25 "$0/large"
    stat -f -c '0x%t %b %f %c %d 0x%i' "$0"
    stat -c '%s %i' "$0/large"
    cut -d ' ' -f 1 /proc/self/mountinfo | xargs
    "$@" wide-values.js "$0"`;
  const node = emulatedNode(arch, '-E', `LD_PRELOAD=${folder}.so`);
  const output = execute('unshare', ['-Urm', 'sh', '-ec', script, folder, ...node], {
    cwd: project,
  });
  const [statfs, stat, table, values] = output.split('\n');

  const counts = statfs.split(' ').map(BigInt);
  expect(counts.slice(1, 5).filter((count) => count <= 2n ** 32n)).toEqual([]);
  const mounts = table.split(' ').map((id, index) => [Number(id), FIRST_ID + index]);
  const [id, uniqueId] = mounts.at(-1);
  expect(JSON.parse(values)).toEqual({
    statfs: counts.join(' '),
    attribute: String(counts[1]),
    total: Number(counts[1] * 4096n),
    statx: `${stat} 5000000000 250000000`,
    mounts,
    listmount: mounts.map((mount) => mount[1]),
    statmount: { mntId: uniqueId, mntIdOld: id, mntPoint: folder },
    found: folder,
  });
}

test('the tarball builds from source for s390x, and is right there', () => {
  const project = install(work, [inject('tarball')], {
    npm_config_build_from_source: 'true',
    npm_config_arch: 's390x',
    CXX: 's390x-linux-gnu-g++',
    CXXFLAGS: '-Werror',
  });
  expect(tour(project, emulatedNode('s390x'))).toBe(FROM_SOURCE);
  expectWideValues(project, 's390x', 's390x-linux-gnu');
});

test.for([
  ['arm', 'arm-linux-gnueabihf'],
  ['arm64', 'aarch64-linux-gnu'],
])('the prebuild for %s is right', ([arch, toolchain]) => {
  expect(tour(installed, emulatedNode(arch))).toBe(prebuild(arch));
  expectWideValues(installed, arch, toolchain);
});
