import { mkdtempSync, readdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { execute, install } from './consumer.js';

function pack(work) {
  execute('npm', ['pack', '--pack-destination', work]);
  return `${work}/${readdirSync(work)[0]}`;
}

/** Packs once, unless TEST_TARBALL names one, and installs that for the tests which only look or run. */
export default function setUp({ provide }) {
  const work = mkdtempSync(`${tmpdir()}/fsinfo-package-`);
  const tarball = resolve(process.env.TEST_TARBALL ?? pack(work));
  provide('work', work);
  provide('tarball', tarball);
  provide('installed', install(work, [tarball, '--ignore-scripts']));
  // It takes long, and vitest must be free to see its last worker end meanwhile.
  return () => rm(work, { recursive: true });
}
