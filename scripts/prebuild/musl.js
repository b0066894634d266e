// Points Debian's compilers at musl: its headers, its library, and a libstdc++ compiled for it.
// Nothing that was compiled for glibc goes into the addon.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { cached } from '../cached.js';
import { debianArchive } from '../debian.js';

/** It has musl 1.2.3, as Alpine 3.16 does: the oldest that the prebuilds load on. */
const SUITE = 'bookworm';

/**
 * The parts of libstdc++ to compile, beside libsupc++. Locales and streams would treble the time.
 * A symbol that is missing fails the build: add the file that has it.
 */
const LIBSTDCXX = {
  'c++98': 'list stdexcept tree',
  'c++11': `chrono condition_variable cow-stdexcept cow-string-inst cxx11-stdexcept functexcept
    functional futex future hashtable_c++0x mutex shared_ptr snprintf_lite sso_string string-inst
    system_error thread`,
};

const run = (program, args, cwd) =>
  execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 28 }).trim();

const cpuOf = ({ toolchain }) => toolchain.split('-')[0];

/** What Alpine calls its C library. musl takes any such name for itself, and glibc finds none. */
const muslName = (target) => `libc.musl-${cpuOf(target)}.so.1`;

function gccSource(version) {
  return cached(`musl/gcc-${version}-source`, (folder, scratch) => {
    debianArchive(SUITE, 'amd64', scratch).unpack([`gcc-${version}-source`], scratch);
    const home = `${scratch}/usr/src/gcc-${version}`;
    const archive = readdirSync(home).find((name) => /^gcc-.*\.tar\./.test(name));
    const unused = ['*/gcc/[a-z]*', '*/libgo', '*/libphobos', '*/testsuite/*/*'];
    const flags = ['--strip-components=1', ...unused.map((pattern) => `--exclude=${pattern}`)];
    run('tar', ['-xf', `${home}/${archive}`, ...flags], folder);
    // GCC's own build makes this link, and libstdc++ has no threads without it.
    symlinkSync('gthr-posix.h', `${folder}/libgcc/gthr-default.h`);
  });
}

function unpackMusl(target, root, scratch) {
  const tree = `${scratch}/tree`;
  const packages = ['musl', 'musl-dev', 'linux-libc-dev'];
  debianArchive(SUITE, target.debian, scratch).unpack(packages, tree);
  const triple = `${cpuOf(target)}-linux-musl`;
  const copy = (from, to) => cpSync(`${tree}/${from}`, `${root}/${to}`, { recursive: true });
  copy(`usr/include/${triple}`, 'include');
  for (const kernel of ['linux', 'asm-generic']) copy(`usr/include/${kernel}`, `include/${kernel}`);
  copy(`usr/include/${target.toolchain}/asm`, 'include/asm');
  copy(`usr/lib/${triple}`, 'lib');
  copy(`lib/${triple}/libc.so`, 'lib/libc.so');
  symlinkSync('libc.so', `${root}/lib/${muslName(target)}`);
}

function cFlags({ arch, toolchain }, root) {
  const builtins = run(`${toolchain}-gcc`, ['-print-file-name=include']);
  return [
    `-nostdinc -idirafter ${root}/include -idirafter ${builtins} -B${root}/lib -L${root}/lib`,
    // The helpers for those are in a libgcc.a that calls glibc.
    arch === 'arm64' ? '-mno-outline-atomics' : '',
  ].join(' ');
}

function buildLibstdcxx(target, source, root, work) {
  const { toolchain } = target;
  const flags = cFlags(target, root);
  const make = (folder, ...goals) =>
    run('make', [`-j${availableParallelism()}`, '-C', folder, ...goals], work);
  mkdirSync(work);
  const configuration = [
    `--host=${cpuOf(target)}-linux-musl`,
    `--build=${run('gcc', ['-dumpmachine'])}`,
    `--with-gxx-include-dir=${root}/c++`,
    ...['shared', 'multilib', 'nls', 'libstdcxx-pch'].map((feature) => `--disable-${feature}`),
    `CC=${toolchain}-gcc ${flags}`,
    `CXX=${toolchain}-gcc ${flags}`,
    `AR=${toolchain}-ar`,
    `RANLIB=${toolchain}-ranlib`,
    'CFLAGS=-O2 -fPIC',
    'CXXFLAGS=-O2 -fPIC',
  ];
  run(`${source}/libstdc++-v3/configure`, configuration, work);
  make('include', 'install');
  make('libsupc++', 'libsupc++convenience.la', 'install-data');
  cpSync(`${root}/c++/${cpuOf(target)}-linux-musl/bits`, `${root}/c++/bits`, { recursive: true });

  const library = `${root}/lib/libstdc++.a`;
  cpSync(`${work}/libsupc++/.libs/libsupc++convenience.a`, library);
  for (const [folder, list] of Object.entries(LIBSTDCXX)) {
    const names = list.split(/\s+/);
    make(`src/${folder}`, ...names.map((name) => `${name}.lo`));
    run(
      `${toolchain}-ar`,
      ['qs', library, ...names.map((name) => `src/${folder}/${name}.o`)],
      work,
    );
  }
}

/** What compiling and linking for `target` take, and the libraries that the result may use. */
export function forMusl(target) {
  const gcc = `${target.toolchain}-gcc`;
  const version = run(gcc, ['-dumpversion']);
  const recipe = createHash('sha1')
    .update(readFileSync(new URL(import.meta.url)))
    .digest('hex');
  const root = cached(
    `musl/${target.arch}-gcc-${version}-${recipe.slice(0, 8)}`,
    (folder, scratch) => {
      unpackMusl(target, folder, scratch);
      buildLibstdcxx(target, gccSource(version), folder, `${scratch}/libstdc++`);
    },
  );
  // Node for musl has this one loaded: exceptions must not meet a second unwinder.
  const libgcc = run(gcc, ['-print-file-name=libgcc_s.so.1']);
  return {
    compile: `${cFlags(target, root)} -isystem ${root}/c++`,
    link: `-nodefaultlibs -B${root}/lib -L${root}/lib`,
    libraries: `${root}/lib/libstdc++.a ${libgcc} -l:${muslName(target)}`,
    providers: [libgcc, `${root}/lib/libc.so`],
  };
}
