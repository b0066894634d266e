// Builds prebuilds/, and fails unless all of them were built. FSINFO_PREBUILDS asks for fewer: it
// is a list such as `x64-glibc,x64-musl`, or `none`.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { forMusl } from './musl.js';
import { forOldGlibc } from './old-glibc.js';
import { checkNeeds } from './symbols.js';
import { TARGETS } from './targets.js';

const INPUTS = ['package.json', 'binding.gyp', 'native', 'scripts'];

/** The addon has a libstdc++ of its own, which must never mix with Node's. */
const EXPORTS = '{ global: napi_register_*; node_api_module_*; local: *; };';

const { FSINFO_PREBUILDS, npm_command: command, BERRY_BIN_FOLDER: underYarn } = process.env;

function fail(message) {
  console.error(message);
  process.exit(1);
}

const hasCompiler = ({ toolchain }) => spawnSync(`${toolchain}-g++`, ['--version']).status === 0;

function named(name) {
  const names = TARGETS.map((target) => target.name).join(', ');
  return (
    TARGETS.find((target) => target.name === name) ??
    fail(`FSINFO_PREBUILDS has "${name}". It takes none, or some of ${names}.`)
  );
}

function chosenTargets() {
  if (command === 'publish') return TARGETS;
  if (FSINFO_PREBUILDS)
    return FSINFO_PREBUILDS === 'none' ? [] : FSINFO_PREBUILDS.split(',').map(named);
  if (process.env.npm_lifecycle_event === 'prepack' && (command !== 'pack' || underYarn)) {
    // pnpm and Yarn pack a git dependency on the machine that installs it, for that machine.
    const isOwn = ({ arch, libc }) => arch === process.arch && libc === 'glibc';
    return TARGETS.filter(isOwn).filter(hasCompiler);
  }
  return TARGETS;
}

/** prebuildify builds, strips and names the addon. It leaves the toolchain to us. */
async function prebuild(target) {
  const { name, arch, libc, toolchain, file } = target;
  // A folder of the target's own, since node-gyp empties build/ and always builds there.
  const stage = resolve('build/prebuild', name);
  rmSync(stage, { recursive: true, force: true });
  mkdirSync(stage, { recursive: true });
  for (const input of INPUTS) symlinkSync(resolve(input), `${stage}/${input}`);
  writeFileSync(`${stage}/exports.map`, EXPORTS);

  const system = libc === 'musl' ? forMusl(target) : forOldGlibc(target, stage);
  const env = {
    ...process.env,
    CXX: `${toolchain}-g++`,
    CXXFLAGS: `${system.compile} -ffunction-sections -fdata-sections -Werror`,
    LDFLAGS: `${system.link} -Wl,--gc-sections,--version-script,../exports.map`,
    LDLIBS: system.libraries,
    npm_config_loglevel: 'error',
  };
  const args = [
    ...['--napi', '--target', process.versions.node, '--arch', arch, '--libc', libc, '--tag-libc'],
    ...['--strip', '--strip-bin', `${toolchain}-strip`],
    ...['--cwd', stage, '--out', '.', '--cache', resolve('.cache/headers')],
  ];
  // To stderr, so that `npm pack --json` stays clean.
  const child = spawn('node_modules/.bin/prebuildify', args, { env, stdio: ['ignore', 2, 2] });
  const [status] = await once(child, 'exit');
  if (status !== 0) throw new Error('prebuildify failed');
  checkNeeds(file, system.providers);
}

async function buildFrom(queue) {
  for (let target; (target = queue.shift());) {
    await prebuild(target).catch((error) => {
      console.error(`No prebuild for ${target.name}: ${error.message}`);
      rmSync(target.file, { force: true });
      process.exitCode = 1;
      queue.length = 0;
    });
  }
}

const targets = chosenTargets();
const missing = targets.filter((target) => !hasCompiler(target));
if (missing.length > 0) {
  fail(
    missing
      .map(({ name, toolchain }) => `No prebuild for ${name}: ${toolchain}-g++ is not installed.\n`)
      .join('') +
      'A tarball to publish needs all. For one of your own, see FSINFO_PREBUILDS in docs/install.md.',
  );
}
rmSync('prebuilds', { recursive: true, force: true });
const queue = [...targets];
await Promise.all(Array.from({ length: availableParallelism() }, () => buildFrom(queue)));
