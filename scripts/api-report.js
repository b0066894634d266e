// Usage: api-report.js [--check]. Writes api/*.api.md from the built types, so that a change to
// the public API shows in a diff, and then the reference. With --check it writes nothing, and
// fails if any of them is stale.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { PARAMETER_TYPES, parameterTypes } from './parameter-types.js';

const check = process.argv.includes('--check');
const { name, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
mkdirSync('api', { recursive: true });

function configFor(entry, types) {
  return ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve(),
      mainEntryPointFilePath: types,
      compiler: { tsconfigFilePath: 'tsconfig.json' },
      newlineKind: 'lf',
      apiReport: {
        enabled: true,
        reportFileName: posix.join(name, entry).replace('/', '-'),
        reportFolder: 'api',
        reportTempFolder: 'build/api',
        // A type that has no public name is part of the API all the same.
        includeForgottenExports: true,
      },
    },
  });
}

const spelt = await parameterTypes();
if (!check) writeFileSync(PARAMETER_TYPES, spelt);
else if (readFileSync(PARAMETER_TYPES, 'utf8') !== spelt) {
  console.error(`${PARAMETER_TYPES} is stale: run \`npm run api\`.`);
  process.exitCode = 1;
}
execFileSync(process.execPath, ['scripts/build-js.js'], { stdio: 'inherit' });

for (const [entry, conditions] of Object.entries(exports)) {
  // Those for `import` only export these again.
  const types = conditions.types?.require;
  if (!types) continue;
  const { succeeded, apiReportChanged } = Extractor.invoke(configFor(entry, types), {
    localBuild: !check,
    printApiReportDiff: check,
  });
  if (check && apiReportChanged) console.error('If this change is meant, run `npm run api`.');
  if (!succeeded) process.exitCode = 1;
}

await import('./reference/run.js');
