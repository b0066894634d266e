// Debian's cloud kernels, fetched with apt and unpacked, never installed.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';

/** Debian 12's metapackages, each of which depends on the latest build of its series. */
export const KERNELS = {
  6.1: 'linux-image-cloud-amd64',
  6.12: 'linux-image-6.12-cloud-amd64',
};

function latestBuild(metapackage) {
  const depends = execFileSync('apt-cache', ['depends', metapackage], {
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C' },
  });
  const release = /Depends: linux-image-(\S+)/.exec(depends)?.[1];
  if (!release) throw new Error(`apt does not know ${metapackage}; run apt-get update`);
  return release;
}

/** Gives the kernel's release, and the folder that holds its boot/ and lib/modules/. */
export function fetchKernel(series) {
  const release = latestBuild(KERNELS[series]);
  if (!release.startsWith(`${series}.`)) {
    throw new Error(`${KERNELS[series]} is ${release} here, not ${series}; this needs Debian 12`);
  }
  const folder = resolve(`.cache/kernels/${release}`);
  if (!existsSync(folder)) {
    const partial = `${folder}.partial`;
    rmSync(partial, { recursive: true, force: true });
    mkdirSync(partial, { recursive: true });
    const unpack = 'apt-get -qq download "linux-image-$0" && dpkg-deb -x *.deb . && rm *.deb';
    execFileSync('sh', ['-c', unpack, release], { cwd: partial });
    execFileSync('depmod', ['--basedir', partial, release]);
    renameSync(partial, folder);
  }
  return { release, folder };
}
