// Builds prebuilds/ for each architecture whose compiler is installed. test/package/ checks that
// none is missing, and that they need no more of the system than Node does.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { linkForOldGlibc } from './old-glibc.js';

const TOOLCHAINS = { x64: 'x86_64-linux-gnu', arm64: 'aarch64-linux-gnu' };
const INPUTS = ['package.json', 'binding.gyp', 'native', 'scripts/native-sources.js'];

function prebuild(arch, toolchain) {
  // A copy, since prebuildify empties the build folder where it runs.
  const stage = `build/prebuild/${arch}`;
  rmSync(stage, { recursive: true, force: true });
  for (const input of INPUTS) cpSync(input, `${stage}/${input}`, { recursive: true });

  // The addon has a libstdc++ of its own, which must never mix with Node's.
  writeFileSync(
    `${stage}/exports.map`,
    '{ global: napi_register_*; node_api_module_*; local: *; };',
  );
  const objects = linkForOldGlibc(`${toolchain}-gcc`, stage);
  const env = {
    JOBS: 'max',
    ...process.env,
    CC: `${toolchain}-gcc`,
    CXX: `${toolchain}-g++`,
    CXXFLAGS: '-ffunction-sections -fdata-sections',
    // make runs one folder further down.
    LDFLAGS: [
      '-static-libstdc++ -Wl,--gc-sections,--version-script,../exports.map',
      '-Wl,--push-state,--no-as-needed',
      ...objects.map((object) => `../${object}`),
      '-Wl,--pop-state',
    ].join(' '),
    MAKEFLAGS: '--silent',
    npm_config_loglevel: 'error',
  };
  const options = ['--napi', '--target', process.versions.node, '--arch', arch, '--out', resolve()];
  const finish = ['--tag-libc', '--libc', 'glibc', '--strip', '--strip-bin', `${toolchain}-strip`];
  // To stderr, so that `npm pack --json` stays clean.
  execFileSync(resolve('node_modules/.bin/prebuildify'), [...options, ...finish], {
    cwd: stage,
    env,
    stdio: ['ignore', 2, 2],
  });
}

rmSync('prebuilds', { recursive: true, force: true });
for (const [arch, toolchain] of Object.entries(TOOLCHAINS)) {
  // Some package managers pack a git dependency on the machine that installs it.
  if (spawnSync(`${toolchain}-g++`, ['--version']).status === 0) prebuild(arch, toolchain);
  else console.error(`No prebuild for linux-${arch}: ${toolchain}-g++ is not installed.`);
}
