// The layers of an image, for the tests of overlay.
import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { directory } from '../support/mounts.js';
import { file } from './support.js';

export const containerd = (home, id) =>
  `${home}/var/lib/containerd/io.containerd.snapshotter.v1.overlayfs/snapshots/${id}/fs`;

export const escaped = (path) => path.replace(/[\\:,]/g, '\\$&');

/** Makes layers at `pathOf(index)`. Each has a file of its own, and one in common with the next. */
export function makeLayers(count, pathOf) {
  return Array.from({ length: count }, (_, index) => {
    const path = directory(pathOf(index));
    for (const name of [index, index + 1]) file(`${path}/${name}`, String(index));
    return path;
  });
}

/** All the layers are there, each above the next. */
export function expectLayers(place, count) {
  expect(readdirSync(place)).toHaveLength(count + 1);
  const indexes = Array.from({ length: count }, (_, index) => index);
  expect(indexes.map((index) => Number(readFileSync(`${place}/${index + 1}`)))).toEqual(indexes);
}
