// Usage: npm run test:soak [-- SECONDS [VITEST-ARGUMENT...]]. The slow tests of test/soak/.
import { spawnSync } from 'node:child_process';

const [seconds = '40', ...vitestArguments] = process.argv.slice(2);
if (!/^\d+$/.test(seconds)) {
  console.error(`How long to soak must be a number of seconds, not "${seconds}".`);
  process.exit(2);
}
const args = ['run', '--config', 'test/soak/vitest.config.js', ...vitestArguments];
const env = { ...process.env, TEST_SOAK_SECONDS: seconds };
process.exitCode =
  spawnSync('node_modules/.bin/vitest', args, { stdio: 'inherit', env }).status ?? 1;
