// Compiles the addon unless a build that loads is already there. Other systems have nothing to
// compile, and installing on them must still succeed.
import { spawnSync } from 'node:child_process';

if (process.platform === 'linux') {
  const env = { JOBS: 'max', ...process.env };
  process.exitCode = spawnSync('node-gyp-build', { stdio: 'inherit', env }).status ?? 1;
}
