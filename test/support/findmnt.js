// findmnt as the judge of what a Mount should hold.
import { run } from './mounts.js';

const COLUMNS = 'ID,PARENT,MAJ:MIN,FSROOT,TARGET,FSTYPE,SOURCE,VFS-OPTIONS,OPT-FIELDS,PROPAGATION';

// Its raw output spells every odd byte, and the backslash, as \xNN.
const bytesOf = (field) =>
  Buffer.from(
    field.replace(/\\x(..)/g, (_, hex) => String.fromCharCode(parseInt(hex, 16))),
    'latin1',
  );

function judge(line) {
  const [id, parent, device, root, target, fsType, source, options, optional, propagation] =
    line.split(' ');
  const [major, minor] = device.split(':').map(Number);
  const group = (tag) => Number(new RegExp(`${tag}:(\\d+)`).exec(optional)?.[1]) || null;
  return {
    id: Number(id),
    parentId: Number(parent),
    major,
    minor,
    root: bytesOf(root).toString('latin1'),
    mountPoint: bytesOf(target).toString('latin1'),
    fsType: bytesOf(fsType).toString('latin1'),
    source: bytesOf(source).toString('latin1'),
    options,
    propagation: propagation.replace('private,', ''),
    peerGroup: group('shared'),
    master: group('master'),
  };
}

/** The table as findmnt reads it, by ID, with names as their bytes, one to a character. */
export function findmntTable() {
  const output = run(
    'findmnt',
    '--raw',
    '--noheadings',
    '--nofsroot',
    '--nocanonicalize',
    '-o',
    COLUMNS,
  );
  return output
    .split('\n')
    .slice(0, -1)
    .map(judge)
    .sort((a, b) => a.id - b.id);
}

/** The same form for our mounts. `toBytes` is the library's `pathToBuffer`. */
export function inFindmntForm(mounts, toBytes) {
  const bytes = (name) => toBytes(name).toString('latin1');
  return mounts
    .map(({ id, parentId, major, minor, options, propagation, peerGroup, master, ...names }) => ({
      ...{ id, parentId, major, minor, options, propagation, peerGroup, master },
      root: bytes(names.root),
      mountPoint: bytes(names.mountPoint),
      fsType: bytes(names.fsType),
      source: bytes(names.source),
    }))
    .sort((a, b) => a.id - b.id);
}
