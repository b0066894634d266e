// A real container, started by runc from a busybox root. It is rootless, and so leaves the machine's
// cgroups alone.
import { spawnSync } from 'node:child_process';
import { chownSync, readFileSync, writeFileSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { directory, mount, run, scratch, tmpfs } from '../support/mounts.js';
import { root, tool } from '../support/needs.js';
import { AS_NOBODY, furnish, JAIL_NEEDS } from './residents.js';

export const CONTAINER_NEEDS = [...JAIL_NEEDS, root, tool('runc'), tool('setpriv')];

const NOBODY = 65534;
const ID_MAP = [{ containerID: 0, hostID: NOBODY, size: 1 }];

function specification({ rootfs, config, volume }) {
  return {
    ociVersion: '1.0.0',
    root: { path: rootfs, readonly: true },
    process: { args: ['/bin/busybox', 'sleep', '600'], cwd: '/', user: { uid: 0, gid: 0 } },
    mounts: [
      { destination: '/proc', type: 'proc', source: 'proc' },
      { destination: '/dev', type: 'tmpfs', source: 'tmpfs', options: ['mode=755'] },
      { destination: '/config', type: 'bind', source: config, options: ['bind', 'ro', 'private'] },
      { destination: '/volume', type: 'bind', source: volume, options: ['rbind', 'rslave'] },
    ],
    linux: {
      namespaces: ['user', 'mount', 'pid', 'network', 'ipc', 'uts'].map((type) => ({ type })),
      uidMappings: ID_MAP,
      gidMappings: ID_MAP,
      rootfsPropagation: 'rslave',
      maskedPaths: ['/proc/version', '/proc/sys'],
    },
  };
}

/** Starts a container that lasts until the test ends. `config` and `volume` are the host's sides. */
export function startContainer() {
  const bundle = scratch();
  const rootfs = furnish(`${bundle}/rootfs`);
  chownSync(rootfs, NOBODY, NOBODY);
  const config = directory(`${bundle}/config`);
  const volume = tmpfs(`${bundle}/volume`, { source: 'volume', options: 'size=2m' });
  mount('--make-shared', volume);
  writeFileSync(`${bundle}/config.json`, JSON.stringify(specification({ rootfs, config, volume })));

  const [launcher, ...runc] = [...AS_NOBODY, 'runc', '--root', `${bundle}/state`];
  const start = ['run', '--detach', '--bundle', bundle, '--pid-file', `${bundle}/pid`, 'test'];
  // The container inherits these, and would keep a pipe open.
  const stdio = ['ignore', 'ignore', 'ignore'];
  const log = `${bundle}/log`;
  const { status } = spawnSync(launcher, [...runc, '--log', log, ...start], { stdio });
  if (status !== 0) throw new Error(`runc failed: ${readFileSync(log, 'utf8')}`);
  onTestFinished(() => run(launcher, ...runc, 'delete', '--force', 'test'));
  return { pid: Number(readFileSync(`${bundle}/pid`)), rootfs, config, volume };
}
