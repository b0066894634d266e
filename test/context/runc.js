// Debian's runc as a judge. It runs as nobody in a user namespace, and so leaves the cgroups alone.
import { writeFileSync } from 'node:fs';
import { AS_NOBODY } from '../namespaces/residents.js';
import { run, scratch } from '../support/mounts.js';

/**
 * The mountinfo of a container with this root and these mounts. `prepare` is a script for its
 * runtime's namespace, where the flags of what it mounts are not locked.
 */
export function mountinfoUnderRunc(root, mounts, prepare = '') {
  const bundle = scratch();
  const args = ['/bin/busybox', 'cat', '/proc/self/mountinfo'];
  const specification = {
    ociVersion: '1.0.0',
    root: { path: root },
    process: { args, cwd: '/', user: { uid: 0, gid: 0 } },
    mounts,
    linux: { namespaces: [{ type: 'mount' }, { type: 'pid' }] },
  };
  writeFileSync(`${bundle}/config.json`, JSON.stringify(specification));
  const script = `${prepare}\nrunc --rootless=true --root ${bundle}/state run --bundle ${bundle} judge`;
  return run(...AS_NOBODY, 'unshare', '-Urm', 'sh', '-ec', script);
}

/** The lines below `top`, less the numbers, the owners that a user namespace adds, and device nodes. */
export function comparable(mountinfo, top = '') {
  return mountinfo
    .trimEnd()
    .split('\n')
    .map((line) => line.split(' ').slice(3))
    .filter(([, point]) => `${point}/`.startsWith(`${top}/`))
    .map(([root, point, ...rest]) => [point.slice(top.length) || '/', root, ...rest].join(' '))
    .filter((line) => !/^\/dev\/(?!shm )/.test(line))
    .map((line) => line.replace(/(shared|master):\d+/g, '$1').replace(/,[ug]id=\d+/g, ''));
}
