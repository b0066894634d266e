// The recipe of docs/containers.md, as it stands there.
import { chmodSync, chownSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { CONTAINER_NEEDS } from '../namespaces/container.js';
import { chroot, evict, furnish, JAIL_NEEDS, resident } from '../namespaces/residents.js';
import { blocksOf } from '../support/examples.js';
import { exchanging } from '../support/exchange.js';
import { directory, run, scratch, tmpfs } from '../support/mounts.js';
import { filesystem, needs, root as superuser } from '../support/needs.js';
import { barest, LAUNCHERS, serving } from './routes.js';
import { comparable, mountinfoUnderRunc } from './runc.js';
import { file, mountinfo, mountsBelow, writeError } from './support.js';

const NAMES = ['mountRoot', 'setUp', 'addVolume', 'makeReadOnly', 'removeVolume', 'tearDown'];
const IS_NATIVE = process.env.TEST_BACKEND === 'native' && !process.env.TEST_GUEST;
const ROUNDS = process.env.TEST_GUEST ? 3 : 6;

// Elsewhere it is the back end or the kernel that differs.
const WAYS = IS_NATIVE
  ? [...Object.entries(LAUNCHERS), ['with only mount(2) and /proc', barest]]
  : [['as the kernel is', () => []]];

let home, out, root, image, hosts, volume, extra;

beforeEach((context) => {
  needs(context, ...JAIL_NEEDS, superuser, filesystem('overlay'));
  home = scratch();
  root = `${home}/rootfs`;
  out = directory(`${home}/out`);
  file(`${out}/hosts`, 'of the host');
  for (const name of ['log/app', 'extra']) tmpfs(`${out}/${name}`, { source: 'host' });

  image = [directory(`${home}/layer`), furnish(`${home}/base`)];
  symlinkSync(`${out}/hosts`, `${directory(`${image[0]}/etc`)}/hosts`);
  hosts = file(`${home}/hosts`, 'of the pod');
  volume = tmpfs(`${home}/volume`, { source: 'volume' });
  tmpfs(`${volume}/nested`, { source: 'nested' });
  file(`${directory(`${volume}/logs`)}/mark`);
  extra = tmpfs(`${home}/extra`, { source: 'extra' });
  tmpfs(`${extra}/nested`, { source: 'extra' });
});

function recipeBehind(launcher) {
  const { text } = blocksOf('docs/containers.md').find(({ language }) => language === 'ts');
  const { code } = transformSync(text, { loader: 'ts', format: 'cjs' });
  const loading = `const module = {}; ${code}; return module.exports;`;
  const recipe = serving(launcher, NAMES, `(() => { ${loading} })()`);
  onTestFinished(recipe.stop);
  return recipe;
}

let generation = 0;

/** Each gets an upper layer of its own. */
function mountRoot(recipe) {
  const [upper, work] = ['upper', 'work'].map((name) => directory(`${home}/${name}${generation}`));
  generation++;
  return recipe.mountRoot(root, image, upper, work);
}

const tableOf = (pid) => readFileSync(`/proc/${pid}/mountinfo`, 'utf8');
const outside = (table = mountinfo()) =>
  table.split('\n').filter((line) => !line.includes(` ${root}`));

describe.for(WAYS)('%s', ([name, launcher]) => {
  const entersContainers = !name.includes('only mount(2)');

  test('a container lives, and nothing outside its root changes', async () => {
    const recipe = recipeBehind(launcher);
    const before = [mountinfo(), readdirSync(out, { recursive: true })];
    await mountRoot(recipe);
    await recipe.setUp(root, hosts, volume);
    const container = await resident(['unshare', '-m'], chroot(root));
    const { pid } = container;
    const inside = `/proc/${pid}/root`;
    const seen = run('chroot', inside, '/bin/busybox', 'cat', '/etc/hosts', '/var/log/app/mark');
    expect([seen, readFileSync(`${out}/hosts`, 'utf8')]).toEqual(['of the pod', 'of the host']);

    const started = tableOf(pid);
    if (entersContainers) {
      await recipe.addVolume(pid, extra, '/mnt/extra');
      const writes = () =>
        ['extra', 'extra/nested'].map((path) => writeError(`${inside}/mnt/${path}`));
      expect(writes()).toEqual([null, null]);
      await recipe.makeReadOnly(pid, '/mnt/extra');
      expect([...writes(), writeError(extra)]).toEqual(['EROFS', 'EROFS', null]);
      await recipe.removeVolume(pid, '/mnt/extra');
      expect(tableOf(pid)).toBe(started);
    } else {
      await expect(recipe.addVolume(pid, extra, '/mnt/extra')).rejects.toThrow('the mount API');
    }
    await recipe.makeReadOnly(pid, '/data');
    expect([writeError(`${inside}/data/nested`), writeError(`${root}/data`)]).toEqual([
      'EROFS',
      null,
    ]);
    await recipe.removeVolume(pid, '/data');
    expect(tableOf(pid)).not.toContain(' /data');

    await evict(container);
    await recipe.tearDown(root);
    expect([mountinfo(), readdirSync(out, { recursive: true })]).toEqual(before);
  });

  test('so it is while a program keeps exchanging its directories and links', async () => {
    const recipe = recipeBehind(launcher);
    const before = [mountinfo(), readdirSync(out, { recursive: true })];
    directory(`${volume}${out}`);
    symlinkSync(out, `${volume}/link`);
    await exchanging([`${volume}/logs`, `${volume}/link`], ['unshare', '-m']);

    for (let round = 0; round < ROUNDS; round++) {
      await mountRoot(recipe);
      const pairs = ['var', 'mnt'].flatMap((path) => {
        symlinkSync(round % 2 ? out : `../../../../../..${out}`, `${root}/${path}-link`);
        return [directory(`${root}/${path}`), `${root}/${path}-link`];
      });
      // In a namespace of its own, where it can rename what is a mount point in ours.
      const program = await exchanging(pairs, ['unshare', '-m']);
      await recipe.setUp(root, hosts, volume);
      const subPath = mountinfo().match(/ (\S+) \S+\/log\/app .* (\S+) \S+$/gm);
      expect(subPath.filter((line) => line.includes(root))).toEqual([
        expect.stringMatching(/ volume \S+$/),
      ]);

      const container = await resident(['unshare', '-m'], chroot(root));
      const { pid } = container;
      const wholeTable = () =>
        run('nsenter', '-t', String(pid), '-m', 'cat', '/proc/self/mountinfo');
      const started = outside(wholeTable());
      if (entersContainers) {
        await recipe.addVolume(pid, extra, '/mnt/extra');
        await untilItMeets(() => recipe.makeReadOnly(pid, '/mnt/extra'));
        expect(tableOf(pid).match(/ r[ow],.* extra /g)).toEqual(
          Array(2).fill(expect.stringMatching(/^ ro,/)),
        );
        await untilItMeets(() => recipe.removeVolume(pid, '/mnt/extra'));
        expect(tableOf(pid)).not.toContain(' extra ');
      }
      expect(outside(wholeTable())).toEqual(started);

      await evict(container);
      await recipe.tearDown(root);
      expect([mountinfo(), readdirSync(out, { recursive: true })]).toEqual(before);
      await evict(program);
    }
  });
});

/** The path leads to one of two places inside the root, and the other has no mount. */
async function untilItMeets(call) {
  for (;;) {
    try {
      return await call();
    } catch (error) {
      expect(error.message).toMatch(/^ENOENT|^EINVAL: not a mount point/);
    }
  }
}

test.runIf(IS_NATIVE)('its mounts are those of runc for the same bundle', async (context) => {
  needs(context, ...CONTAINER_NEEDS);
  const recipe = recipeBehind(() => []);
  const made = (type, source, destination, options) => ({
    type,
    source,
    destination,
    options: options.split(','),
  });
  const mounts = [
    made('proc', 'proc', '/proc', 'nosuid,nodev,noexec'),
    made('tmpfs', 'tmpfs', '/dev', 'nosuid,mode=755,size=64m'),
    made('tmpfs', 'shm', '/dev/shm', 'nosuid,nodev,noexec,size=64m'),
    made('bind', hosts, '/etc/hosts', 'bind,ro,rprivate'),
    made('bind', volume, '/data', 'rbind,rprivate'),
    made('bind', `${volume}/logs`, '/var/log/app', 'bind,rprivate'),
  ];
  await mountRoot(recipe);
  chownSync(root, 65534, 65534);
  chmodSync(home, 0o777);
  const theirs = comparable(mountinfoUnderRunc(root, mounts));
  await recipe.setUp(root, hosts, volume);
  expect(comparable(mountinfo(), root)).toEqual(theirs);
  expect(mountsBelow(root)).toHaveLength(8);
});
