// What it costs a program to import the library, as whole processes.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { contender, race } from './support/race.js';
import { printRaces } from './support/report.js';

// Inside the package, so that its name resolves.
const folder = fileURLToPath(new URL('../../build/import-bench', import.meta.url));
mkdirSync(folder, { recursive: true });

function program(name, file, source) {
  writeFileSync(`${folder}/${file}`, source);
  // No environment: NODE_EXTRA_CA_CERTS alone can treble an empty program, which would flatter us.
  const run = () => execFileSync(process.execPath, [`${folder}/${file}`], { env: {} });
  return contender(name, run);
}

const programs = [
  program('An empty ES module', 'empty.mjs', ''),
  ...['fsinfo', 'fsinfo/syscalls', 'fsinfo/context'].map((entry, index) =>
    program(`**import '${entry}'**`, `import-${index}.mjs`, `import '${entry}';`),
  ),
  program("**require('fsinfo')**", 'require.cjs', "require('fsinfo');"),
  program(
    '**import, load the addon and ask once**',
    'ask.mjs',
    "import { fsinfoSync } from 'fsinfo'; fsinfoSync('/', 'MOUNT_INFO');",
  ),
  program('An empty CommonJS script', 'empty.cjs', ''),
];
printRaces('Starting a program', { Time: await race(programs, '') });
