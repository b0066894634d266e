// Links against a new glibc so that the result loads on an old one.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { compareVersions, dynamicSymbols, OLDEST_GLIBC } from './symbols.js';

// glibc 2.32 to 2.34 moved these libraries' functions into libc, under new versions. Stubs that
// come first on the linker's command line give each its old home and version, which still work.
const MERGED_LIBRARIES = { 'libpthread.so.0': /^(__)?pthread_/, 'libdl.so.2': /^dl/ };

/** Each function that has a newer version than we may use, with the newest one that we may. */
function movedFunctions(libc) {
  const isOld = ({ version }) => compareVersions(version, OLDEST_GLIBC) <= 0;
  const symbols = dynamicSymbols(libc)
    .filter(({ isDefined, version }) => isDefined && /^GLIBC_\d/.test(version))
    .sort((a, b) => compareVersions(a.version, b.version));
  return symbols
    .filter((symbol) => symbol.isDefault && !isOld(symbol))
    .flatMap(({ name }) => symbols.findLast((other) => other.name === name && isOld(other)) ?? []);
}

function buildStub(cc, path, soname, functions) {
  const versions = new Set(functions.map(({ version }) => version));
  const node = (version) => {
    const names = functions.filter((symbol) => symbol.version === version).map(({ name }) => name);
    return `${version} { ${names.join('; ')}; };\n`;
  };
  writeFileSync(`${path}.map`, [...versions].map(node).join(''));
  const link = `-Wl,-soname,${soname},--version-script,${path}.map`;
  execFileSync(cc, ['-shared', '-nostdlib', '-w', link, '-o', path, '-xc', '-'], {
    input: functions.map(({ name }) => `void ${name}(void) {}\n`).join(''),
  });
}

/** Builds what the link needs in `folder`, and gives flags for use in its build/. */
export function forOldGlibc({ toolchain }, folder) {
  const cc = `${toolchain}-gcc`;
  const libc = execFileSync(cc, ['-print-file-name=libc.so.6'], { encoding: 'utf8' }).trim();
  const moved = movedFunctions(libc);
  const stubs = Object.entries(MERGED_LIBRARIES).flatMap(([soname, pattern]) => {
    const functions = moved.filter(({ name }) => pattern.test(name));
    if (functions.length === 0) return [];
    buildStub(cc, `${folder}/${soname}`, soname, functions);
    return `../${soname}`;
  });
  const additions = fileURLToPath(new URL('glibc-additions.c', import.meta.url));
  const flags = ['-O2', '-fPIC', '-fvisibility=hidden', '-ffunction-sections'];
  execFileSync(cc, [...flags, '-c', '-o', `${folder}/glibc-additions.o`, additions]);
  return {
    compile: '',
    link: `-static-libstdc++ -Wl,--push-state,--no-as-needed ../glibc-additions.o ${stubs.join(' ')} -Wl,--pop-state`,
    libraries: '',
    providers: [],
  };
}
