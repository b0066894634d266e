import * as library from 'fsinfo';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

test('the reference names every export and every attribute', () => {
  const page = readFileSync(new URL('../../docs/reference.md', import.meta.url), 'utf8');
  const attributes = library.fsinfoSync('/', 'FSINFO_ATTRIBUTE_INFO').map(({ name }) => name);
  // The page gives a Sync twin, and the prefix of the constants, once for all.
  const exported = Object.keys(library).map((name) => name.replace(/Sync$|^MOUNT_ATTR_(?!_)/, ''));
  const words = new Set(page.match(/`[^`\n]+`/g).flatMap((code) => code.match(/\w+/g)));
  expect([...exported, ...attributes].filter((name) => !words.has(name))).toEqual([]);
});
