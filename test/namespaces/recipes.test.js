import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { examplesOf, runExample } from '../support/examples.js';
import { directory, mount, scratch, tmpfs } from '../support/mounts.js';
import { needs } from '../support/needs.js';
import { CONTAINER_NEEDS, startContainer } from './container.js';
import { JAIL_NEEDS, resident, vacantNamespace } from './residents.js';

const PAGE = 'docs/containers.md';

// By heading. Each gets a function that runs the example with some variables.
const CHECKS = {
  async '`namespace`'(run) {
    const file = await vacantNamespace();
    const line = `mnt:[${statSync(file).ino}] has no process, and is held by ${file}`;
    expect(await run()).toContain(line);
  },

  async "Check a container's mounts"(run, context) {
    needs(context, ...CONTAINER_NEEDS);
    expect(await run(startContainer())).toEqual([
      '/config ro private',
      '/volume rw slave',
      '/proc/version is masked',
      '/proc/sys is masked',
    ]);
  },

  async "Find the host's side of a volume"(run, context) {
    needs(context, ...CONTAINER_NEEDS);
    const { pid, config } = startContainer();
    expect(await run({ pid })).toEqual([config]);
  },

  async 'Wait for a mount to propagate'(run, context) {
    needs(context, ...CONTAINER_NEEDS);
    const { pid, volume, config } = startContainer();
    const plugIn = (line) => line === 'waiting' && tmpfs(`${volume}/disk`, { source: 'hotplug' });
    expect(await run({ pid, hostPath: volume }, plugIn)).toContain('hotplug has arrived');
    await expect(run({ pid, hostPath: config })).rejects.toThrow('Error: /volume does not receive');
  },

  async 'See who still uses a volume'(run) {
    const [staging, published] = [scratch(), scratch()];
    const { pid } = await resident(['unshare', '-m']);
    mount('--bind', staging, directory(`${published}/pod`));
    expect(await run({ staging })).toEqual([
      `${published}/pod here`,
      `${staging} in the namespace of PIDs [${pid}]`,
    ]);
  },

  async 'Report usage without hanging'(run) {
    const staging = `${scratch()}/staging`;
    for (const size of ['4k', '1m']) tmpfs(staging, { options: `size=${size}` });
    expect(await run({ staging })).toEqual([`${staging} EXDEV`, `${staging} 1048576 bytes free`]);
  },
};

test('every example of the page has its check', () => {
  expect(examplesOf(PAGE).map(({ heading }) => heading)).toEqual(Object.keys(CHECKS));
});

test.for(Object.keys(CHECKS))('%s', (heading, context) => {
  needs(context, ...JAIL_NEEDS);
  const run = (variables, onLine) => runExample(PAGE, heading, { variables, onLine });
  return CHECKS[heading](run, context);
});
