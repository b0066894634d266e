// Makes a BlockDevice of the files of sysfs, in lsblk's words. native/devices/sysfs.cc reads them.
import type { ReplyReader } from '../reply.js';
import type { BlockDevice } from '../../core/block-device.js';

/** The text of each file that could be read, less its last newline. */
type Files = ReadonlyMap<string, string>;

/** The unit of `size`, and the block size of a device whose queue is not yet set up. */
const SECTOR = 512;

/** The SCSI types, other than disks, that have a block device. */
const SCSI_TYPES: Readonly<Record<string, string>> = {
  4: 'worm',
  5: 'rom',
  7: 'mo-disk',
  14: 'rbc',
};

const TRANSPORTS_BY_PREFIX = [
  ['nvme', 'nvme'],
  ['vd', 'virtio'],
  ['mmcblk', 'mmc'],
] as const;

/** sysfs spells `cciss/c0d0` as `cciss!c0d0`. */
const nameOf = (entry: string): string => entry.replaceAll('!', '/');

/** Puts `sda2` before `sda10`. */
const inOrder = (entries: string[]): string[] =>
  entries.map(nameOf).sort((a, b) => a.length - b.length || (a < b ? -1 : 1));

/** Hardware pads its strings. */
const trimmed = (text = ''): string | null => text.replaceAll('\0', ' ').trim() || null;

function typeOf(name: string, files: Files): string {
  if (files.has('partition')) return 'part';
  if (name.startsWith('dm-')) {
    // Whoever makes a device signs its UUID: `LVM-…`, `CRYPT-…`, or kpartx's `part2-…`.
    const [maker = ''] = (files.get('dm/uuid') ?? '').toLowerCase().split('-');
    return maker.startsWith('part') ? 'part' : maker || 'dm';
  }
  if (name.startsWith('loop')) return 'loop';
  if (name.startsWith('md')) return trimmed(files.get('md/level')) ?? 'md';
  return SCSI_TYPES[files.get('device/type') ?? ''] ?? 'disk';
}

function scsiTransport(place: string, files: Files): string | null {
  if (files.has('spi_host')) return 'spi';
  if (files.has('fc_host')) return files.get('fc_host')?.includes(' over ') ? 'fcoe' : 'fc';
  if (files.has('sas_host')) return 'sas';
  if (files.has('device/ieee1394_id')) return 'sbp';
  if (files.has('iscsi_host')) return 'iscsi';
  if (place.includes('/usb')) return 'usb';
  const driver = files.get('scsi_host') ?? '';
  if (/^(ahci|sata)/.test(driver)) return 'sata';
  return driver.includes('ata') ? 'ata' : null;
}

function transportOf(name: string, place: string, files: Files): string | null {
  if (files.has('scsi_host')) return scsiTransport(place, files);
  return TRANSPORTS_BY_PREFIX.find(([prefix]) => name.startsWith(prefix))?.[1] ?? null;
}

function serialOf(files: Files): string | null {
  // SCSI's page of the serial number starts with a header of four bytes.
  const page = files.get('device/vpd_pg80')?.slice(4);
  return trimmed(files.get('device/serial')) ?? trimmed(files.get('serial')) ?? trimmed(page);
}

function readDevice(reader: ReplyReader): BlockDevice {
  const [major, minor, place] = [reader.u32(), reader.u32(), reader.name()];
  const files = new Map(reader.list(() => [reader.latin1(), reader.name().replace(/\n$/, '')]));
  const readNames = (): string[] => reader.list(() => reader.name());
  const [entries, slaves, holders] = [readNames(), readNames(), readNames()];

  const [above = '', entry = ''] = place.split('/').slice(-2);
  const name = nameOf(entry);
  const mapperName = files.get('dm/name');
  const rotational = files.get('queue/rotational');
  // An eMMC has disks of their own among them, such as `mmcblk0boot0`.
  const partitions = entries.filter(
    (each) => each.startsWith(entry) && /^p?\d+$/.test(each.slice(entry.length)),
  );
  return {
    name,
    path: mapperName ? `/dev/mapper/${mapperName}` : `/dev/${name}`,
    major,
    minor,
    type: typeOf(name, files),
    size: Number(files.get('size')) * SECTOR,
    readOnly: files.get('ro') === '1',
    removable: files.get('removable') === '1',
    rotational: rotational === undefined ? null : rotational === '1',
    logicalBlockSize: Number(files.get('queue/logical_block_size') ?? SECTOR),
    physicalBlockSize: Number(files.get('queue/physical_block_size') ?? SECTOR),
    transport: transportOf(name, place, files),
    model: trimmed(files.get('device/model')),
    serial: serialOf(files),
    backingFile: files.get('loop/backing_file') ?? null,
    parents: inOrder(files.has('partition') ? [above] : slaves),
    children: [...inOrder(partitions), ...inOrder(holders)],
  };
}

export function readDevices(reader: ReplyReader): BlockDevice[] {
  return reader.list(() => readDevice(reader));
}
