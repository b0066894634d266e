import { blockDeviceSync, fsinfoSync, listBlockDevicesSync } from 'fsinfo';
import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { inChild } from '../support/child.js';
import { directory, mount, run, scratch, umount } from '../support/mounts.js';
import { mounting, needs, root, tool } from '../support/needs.js';
import { byName, image, loopDevice, lsblk } from './support.js';

/** Other programs change their loop devices all the time. */
const steady = (devices) =>
  Object.fromEntries(Object.entries(devices).filter(([name]) => !name.startsWith('loop')));

function emptySysfs() {
  mount('-t', 'tmpfs', 'empty', '/sys');
  onTestFinished(() => umount('/sys'));
}

/** Lays out a disk as the kernel would, below a `bus` that leads to it. */
function addDisk(name, number, bus, files = {}) {
  const home = `devices/${bus}/block/${name}`;
  const all = {
    ...{ dev: number, size: 2048, ro: 0, removable: 0, 'queue/rotational': 0 },
    ...{ 'queue/logical_block_size': 512, 'queue/physical_block_size': 4096 },
    ...files,
  };
  for (const folder of ['holders', 'slaves']) directory(`/sys/${home}/${folder}`);
  symlinkSync(`../../../${bus.split('/').at(-1)}`, `/sys/${home}/device`);
  for (const [file, text] of Object.entries(all)) {
    const path = file.startsWith('/') ? file : `/sys/${home}/${file}`;
    directory(dirname(path));
    writeFileSync(path, `${text}\n`);
  }
  symlinkSync(`../${home}`, `${directory('/sys/block')}/${name}`);
  symlinkSync(`../../${home}`, `${directory('/sys/dev/block')}/${number}`);
}

function addScsiDisk(host, bus, driver, files = {}) {
  const [name, address] = [`sd${String.fromCharCode(97 + host)}`, `${host}:0:0:0`];
  const place = `pci0/${bus}/host${host}/target${host}:0:0/${address}`;
  addDisk(name, `8:${host * 16}`, place, {
    ...{ 'device/type': 0, 'device/model': `Model ${host}   ` },
    [`/sys/class/scsi_host/host${host}/proc_name`]: driver,
    ...files,
  });
  symlinkSync(`../../../devices/${place}`, `${directory('/sys/bus/scsi/devices')}/${address}`);
}

test("this machine's devices are lsblk's", (context) => {
  needs(context, tool('lsblk'));
  const [ours, judged] = [steady(byName(listBlockDevicesSync())), steady(lsblk())];
  expect(Object.keys(ours).sort()).toEqual(Object.keys(judged).sort());
  expect(ours).toMatchObject(judged);
});

test('hardware that is not at hand reads as it does for lsblk, in a sysfs made for it', (context) => {
  needs(context, mounting, tool('lsblk'));
  emptySysfs();
  addScsiDisk(0, 'ata1', 'ahci');
  addScsiDisk(1, 'ata2', 'ata_piix', { 'device/type': 5, removable: 1, ro: 1 });
  addScsiDisk(2, 'usb1/1-1', 'usb-storage', { removable: 1, 'queue/rotational': 1 });
  addScsiDisk(3, 'platform', 'iscsi_tcp', { '/sys/class/iscsi_host/host3/uevent': '' });
  addScsiDisk(4, 'slot4', 'qla2xxx', { '/sys/class/fc_host/host4/symbolic_name': 'QLE2562' });
  addScsiDisk(5, 'slot5', 'fcoe', { '/sys/class/fc_host/host5/symbolic_name': 'fcoe over eth0' });
  addScsiDisk(6, 'slot6', 'mpt3sas', { '/sys/class/sas_host/host6/uevent': '' });
  addScsiDisk(7, 'slot7', 'mptspi', { '/sys/class/spi_host/host7/uevent': '' });
  addScsiDisk(8, 'virtio2', 'virtio_scsi');
  addDisk('nvme0n1', '259:0', 'pci0/nvme/nvme0', { 'device/serial': 'vol0abc  ', size: 2 ** 40 });
  addDisk('md127', '9:127', 'virtual', { 'md/level': 'raid10' });
  addDisk('cciss!c0d0', '104:0', 'pci0/cciss0');

  const ours = byName(listBlockDevicesSync());
  expect(Object.keys(ours)).toHaveLength(12);
  expect(ours).toMatchObject(lsblk());
  expect(Object.values(ours).flatMap(({ transport }) => transport ?? [])).toEqual(
    'sata ata usb iscsi fc fcoe sas spi nvme'.split(' '),
  );
});

test('the boot partition of an eMMC is a disk of its own, as for lsblk', (context) => {
  needs(context, mounting, tool('lsblk'));
  emptySysfs();
  addDisk('mmcblk0', '179:0', 'platform/mmc0');
  addDisk('mmcblk0boot0', '179:8', 'platform/mmc0');
  // The kernel puts it inside its card's disk, beside the true partitions.
  const inside = 'devices/platform/mmc0/block/mmcblk0/mmcblk0boot0';
  run('mv', '/sys/devices/platform/mmc0/block/mmcblk0boot0', `/sys/${inside}`);
  run('ln', '-sfn', `../${inside}`, '/sys/block/mmcblk0boot0');
  run('ln', '-sfn', `../../${inside}`, '/sys/dev/block/179:8');

  const family = (devices) =>
    devices.map(({ type, parents, children }) => [type, parents, children]);
  expect(family(listBlockDevicesSync())).toEqual(Array(2).fill(['disk', [], []]));
  expect(family(listBlockDevicesSync())).toEqual(family(Object.values(lsblk())));
});

test('the serial number of a SCSI disk needs no udev, and a device that is going is left out', (context) => {
  needs(context, mounting);
  emptySysfs();
  addScsiDisk(0, 'ata1', 'ahci', { 'device/vpd_pg80': '\0\0\0\x0a  WD-12345' });
  addScsiDisk(1, 'ata2', 'ahci');
  rmSync('/sys/block/sdb/size');
  expect(listBlockDevicesSync()).toMatchObject([{ name: 'sda', serial: 'WD-12345' }]);
});

test('without sysfs a listing is an error, and DEVICES is unknown', (context) => {
  needs(context, mounting);
  emptySysfs();
  expect(() => listBlockDevicesSync()).toThrow('/sys/dev/block');
  expect(() => blockDeviceSync({ major: 7, minor: 0 })).toThrow('/sys/dev/block');
  expect(fsinfoSync('/', 'DEVICES')).toBeNull();
});

test('a node whose device has gone is ENXIO', (context) => {
  needs(context, root);
  const node = `${scratch()}/node`;
  run('mknod', node, 'b', '4000', '1');
  expect(() => blockDeviceSync(node)).toThrow(expect.objectContaining({ code: 'ENXIO' }));
});

test('it needs no privilege, and so opens no device', (context) => {
  needs(context, root);
  const path = loopDevice(image(1));
  const main = ({ blockDeviceSync, listBlockDevicesSync, kernelSupport }, path) => {
    kernelSupport();
    process.setgid(65_534);
    process.setuid(65_534);
    return [blockDeviceSync(path), listBlockDevicesSync().find((each) => each.path === path)];
  };
  expect(inChild(main, { args: [path] })).toEqual([blockDeviceSync(path), blockDeviceSync(path)]);
});
