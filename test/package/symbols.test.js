// The prebuilds ask no more of a system than Node's own builds do.
// @module-tag release
import { describe, expect, inject, test } from 'vitest';
import {
  checkNeeds,
  compareVersions,
  dynamicSymbols,
  OLDEST_GLIBC,
} from '../../scripts/prebuild/symbols.js';
import { forMusl } from '../../scripts/prebuild/musl.js';
import { TARGETS } from '../../scripts/prebuild/targets.js';
import { execute, prebuild } from './consumer.js';
import { runtime } from './runtimes.js';

/** The last version in the libgcc of GCC 8, which the systems with glibc 2.28 have. */
const OLDEST_LIBGCC = 'GCC_7.0.0';

/** The newest version of each family (GLIBC, GCC, …) that a file needs, read by another route. */
function newestVersions(file) {
  const needs = execute('readelf', ['--version-info', file]).split('Version needs')[1];
  const versions = needs.match(/(?<=Name: )\S+/g).sort(compareVersions);
  return Object.fromEntries(versions.map((version) => [version.split('_')[0], version]));
}

const libraries = (file) =>
  execute('readelf', ['--dynamic', file]).match(/(?<=library: \[)[^\]]+/g);

const installedPrebuild = (arch, libc) =>
  `${inject('installed')}/node_modules/fsinfo/${prebuild(arch, libc)}`;

describe.for(['x64', 'arm64', 'arm'])('the prebuild for %s and glibc', (arch) => {
  const file = installedPrebuild(arch, 'glibc');

  test('needs glibc 2.28 at most, and no libstdc++', () => {
    const { GLIBC, GCC, ...others } = newestVersions(file);
    expect(compareVersions(GLIBC, OLDEST_GLIBC), GLIBC).toBeLessThanOrEqual(0);
    expect(compareVersions(GCC, OLDEST_LIBGCC), GCC).toBeLessThanOrEqual(0);
    expect(others).toEqual({});
  });

  test('links libpthread, and no library that Node does not', () => {
    // Each processor has its own name for the loader.
    const linked = libraries(file).filter((name) => !name.startsWith('ld-linux'));
    expect(linked).toContain('libpthread.so.0');
    expect(libraries(runtime('node-20.0'))).toEqual(expect.arrayContaining(linked));
  });

  test("takes from Node only N-API and libuv, and shows it only the addon's entry points", () => {
    const symbols = dynamicSymbols(file);
    const names = (keep) => symbols.filter(keep).map(({ name }) => name);
    const fromNode = names(({ isDefined, isWeak, version }) => !isDefined && !isWeak && !version);
    expect(fromNode).toContain('napi_create_function');
    expect(fromNode.filter((name) => !/^(napi|uv)_/.test(name))).toEqual([]);
    expect(names(({ isDefined }) => isDefined).sort()).toEqual([
      'napi_register_module_v1',
      'node_api_module_get_api_version_v1',
    ]);
  });
});

describe.for(TARGETS.filter(({ libc }) => libc === 'musl'))(
  'the prebuild for $arch and musl',
  (target) => {
    const file = installedPrebuild(target.arch, 'musl');

    test('links only musl and libgcc_s, as Node for musl does', () => {
      expect(libraries(file).sort()).toEqual([
        expect.stringMatching(/^libc\.musl-/),
        'libgcc_s.so.1',
      ]);
    });

    test('takes nothing that musl 1.2.3 lacks, and so nothing from musl-glue.c', () => {
      const { providers } = forMusl(target);
      expect(() => checkNeeds(file, providers)).not.toThrow();
      expect(() => checkNeeds(file, [])).toThrow(/malloc/);
    });
  },
);
