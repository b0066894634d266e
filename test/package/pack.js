import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { execute, install } from './consumer.js';

/** Packs once, prebuilds and all, and installs that for the tests which only look or run. */
export default function pack({ provide }) {
  const work = mkdtempSync(`${tmpdir()}/fsinfo-package-`);
  execute('npm', ['pack', '--pack-destination', work]);
  const tarball = `${work}/${readdirSync(work)[0]}`;
  provide('work', work);
  provide('tarball', tarball);
  provide('installed', install(work, [tarball, '--ignore-scripts']));
  return () => rmSync(work, { recursive: true });
}
