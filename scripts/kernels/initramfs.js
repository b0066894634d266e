// Just enough for the guest to mount the files that the host shares with it.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';

const BOOT_MODULES = ['virtio_pci', 'virtiofs', 'overlay'];

const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** The files of these modules and of those that they need, in the order of loading. */
function moduleFiles({ folder, release }, names) {
  const options = ['--dirname', folder, '--set-version', release, '--show-depends', '--all'];
  const plan = execFileSync('modprobe', [...options, ...names], { encoding: 'utf8' });
  return [...new Set(plan.match(/(?<=^insmod ).*\.ko\S*/gm))];
}

/** Writes an initramfs in `work` whose guest runs `command` in the project, and gives its path. */
export function buildInitramfs(kernel, command, work) {
  const tree = `${work}/initramfs`;
  mkdirSync(`${tree}/modules`, { recursive: true });
  cpSync('/bin/busybox', `${tree}/busybox`);
  for (const script of ['init', 'guest']) {
    cpSync(new URL(script, import.meta.url), `${tree}/${script}`);
  }
  for (const [index, file] of moduleFiles(kernel, BOOT_MODULES).entries()) {
    cpSync(file, `${tree}/modules/${String(index).padStart(2, '0')}-${basename(file)}`);
  }
  writeFileSync(`${tree}/command`, command.map(quote).join(' '));
  execFileSync('sh', ['-c', 'find . | ./busybox cpio -o -H newc > ../initramfs.cpio'], {
    cwd: tree,
    stdio: 'pipe',
  });
  return `${work}/initramfs.cpio`;
}
