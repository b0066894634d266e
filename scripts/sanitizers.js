// Usage: npm run test:sanitizers [-- address|thread [VITEST-ARGUMENT...]]
// Builds the addon with each sanitizer, through cmake-js, and runs tests on that build.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

const SANITIZERS = {
  address: {
    sanitize: 'address,undefined',
    runtime: 'libasan.so',
    // The leak checker would wait for threads that are stuck on a hung mount. See test/soak/.
    options: 'detect_leaks=0:detect_stack_use_after_return=1:handle_abort=1',
  },
  thread: {
    sanitize: 'thread',
    runtime: 'libtsan.so',
    // Node is not instrumented, so its own atomics are invisible and would look like races.
    options: 'ignore_noninstrumented_modules=1:halt_on_error=1:atexit_sleep_ms=0',
  },
};

const homeOf = (name) => resolve(`build/sanitizers/${name}`);

/** Leaves the addon in HOME/build/Release. It is one unit, and so takes one CPU. */
async function build(name) {
  const { sanitize } = SANITIZERS[name];
  const flags = [
    '--out',
    `${homeOf(name)}/build`,
    `--CDSANITIZE=${sanitize}`,
    '--log-level',
    'error',
  ];
  for (const step of ['configure', 'build']) {
    const child = spawn('node_modules/.bin/cmake-js', [step, ...flags], { stdio: 'inherit' });
    const [status] = await once(child, 'exit');
    if (status !== 0) throw new Error(`cmake-js ${step} failed for ${sanitize}`);
  }
}

/** A `node` that loads the sanitizer first. Other programs, such as mount, must run without it. */
function writeLauncher(home, runtime) {
  const library = execFileSync('c++', [`-print-file-name=${runtime}`], { encoding: 'utf8' }).trim();
  const node = `'${process.execPath}' --require '${resolve('test/sanitizers/use-launcher.cjs')}'`;
  const script = `#!/bin/sh\nLD_PRELOAD="${library} $LD_PRELOAD" exec ${node} "$@"\n`;
  writeFileSync(`${home}/node`, script, { mode: 0o755 });
}

function passes(name, vitestArguments) {
  const { runtime, options } = SANITIZERS[name];
  const home = homeOf(name);
  writeLauncher(home, runtime);

  // In files, a report fails the run even if it comes from a child that was expected to fail.
  const reports = `${home}/reports`;
  rmSync(reports, { recursive: true, force: true });
  mkdirSync(reports);
  // The runtimes guess the size of an addon's thread-local block, and now and then die of it.
  const common = `log_path='${reports}/pid':intercept_tls_get_addr=0`;
  const env = {
    ...process.env,
    TEST_SANITIZER: name,
    TEST_LAUNCHER: `${home}/node`,
    FSINFO_ADDON: `${home}/build/Release/fsinfo.node`,
    ASAN_OPTIONS: `${options}:${common}`,
    TSAN_OPTIONS: `${options}:${common}`,
    UBSAN_OPTIONS: `print_stacktrace=1:${common}`,
  };
  const args = ['run', '--config', 'test/sanitizers/vitest.config.js', ...vitestArguments];
  const { status } = spawnSync('node_modules/.bin/vitest', args, { stdio: 'inherit', env });

  const found = readdirSync(reports);
  for (const file of found) console.error(readFileSync(`${reports}/${file}`, 'utf8'));
  return status === 0 && found.length === 0;
}

const [chosen, ...vitestArguments] = process.argv.slice(2);
if (chosen !== undefined && !Object.hasOwn(SANITIZERS, chosen)) {
  console.error(`There is no sanitizer "${chosen}". Choose address or thread.`);
  process.exit(2);
}
const names = chosen ? [chosen] : Object.keys(SANITIZERS);
await Promise.all(names.map(build));
for (const name of names) {
  if (!passes(name, vitestArguments)) process.exitCode = 1;
}
