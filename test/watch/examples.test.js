import { expect, test } from 'vitest';
import { examplesOf, runExample } from '../support/examples.js';
import { directory, scratch, tmpfs, umount } from '../support/mounts.js';
import { mounting, needs } from '../support/needs.js';

const PAGE = 'docs/watching.md';

// By heading. Each gets a function that runs the example, and a place for mounts.
const CHECKS = {
  async Watching(run, home) {
    const kubelet = `${home}/kubelet`;
    for (const path of [`${kubelet}/old`, `${home}/other`]) tmpfs(path);
    const onLine = (line) => {
      if (line.endsWith('to begin with')) tmpfs(`${kubelet}/new`);
      if (line.startsWith('mount ')) umount(`${kubelet}/old`);
    };
    // As written, it never ends.
    const last = 'console.log(type, mount.mountPoint);';
    const replace = {
      '/var/lib/kubelet': kubelet,
      [last]: `${last} if (type === 'unmount') break;`,
    };
    expect(await run({ replace, onLine })).toEqual([
      '1 mounts to begin with',
      `mount ${kubelet}/new`,
      `unmount ${kubelet}/old`,
    ]);
  },

  async 'Waiting for one mount'(run, home) {
    const path = `${home}/data`;
    const onLine = (line) => line.endsWith('has arrived') && umount('--lazy', path);
    const lines = run({ replace: { '/mnt/data': path }, onLine });
    tmpfs(path, { source: 'disk' });
    expect(await lines).toEqual(['disk has arrived', 'disk has gone']);
  },

  async 'Comparing two listings'(run, home) {
    const path = directory(`${home}/leak`);
    const leak = `(await import('node:child_process')).execSync('mount -n -t tmpfs leak ${path}');`;
    expect(await run({ replace: { '// …run something…': leak } })).toEqual([
      `${path} was left mounted`,
    ]);
  },
};

test('every example of the page has its check', () => {
  expect(examplesOf(PAGE).map(({ heading }) => heading)).toEqual(Object.keys(CHECKS));
});

test.for(Object.keys(CHECKS))('%s', (heading, context) => {
  needs(context, mounting);
  return CHECKS[heading]((options) => runExample(PAGE, heading, options), scratch());
});
