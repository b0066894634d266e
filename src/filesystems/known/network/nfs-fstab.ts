// What mount.nfs and the driver refuse before they turn to the server.
import { type FstabLine, type FstabRules, requireNumber, requireRange } from '../../fstab-rules.js';
import { familyOf, requireAddress, requirePort } from './addresses.js';

const VERSION_FLAGS = ['v2', 'v3', 'v4', 'v4.0', 'v4.1', 'v4.2'];
const MOUNT_PROTOCOL = ['mountaddr', 'mounthost', 'mountport', 'mountproto', 'mountvers'];

/** An IPv6 address needs its brackets, and a URL is no source. */
const SOURCE = /^(?!nfs:\/\/)(?:\[([^\]]+)\]|(?![\da-f]*:[\da-f]*:[\da-f:]*:\/)([^:/@[]+)):/i;

function checkVersion(line: FstabLine, transport: string | undefined): void {
  const flags = VERSION_FLAGS.filter((flag) => line.has(flag)).map((flag) => flag.slice(1));
  const versions = [...flags, ...line.values('vers'), ...line.values('nfsvers')];
  if (line.helper && versions.length > 1) {
    line.error(`${line.fsType}: mount.nfs takes only one version`);
    return;
  }
  const isFour =
    versions.length > 0 ? versions.every((it) => it.startsWith('4')) : line.fsType === 'nfs4';
  if (!isFour) return;
  if (transport?.startsWith('udp')) line.error(`${line.fsType}: version 4 does not run over UDP`);
  if (!line.helper) return;
  requireAddress(line, 'clientaddr');
  const older = line.lastOf(...MOUNT_PROTOCOL);
  if (older) line.error(`${line.fsType}: ${older}= is for versions 2 and 3`);
}

function checkServer(line: FstabLine, transport: string | undefined): void {
  const [, bracketed, plain] = SOURCE.exec(line.source) ?? [];
  const host = bracketed ?? plain;
  if (host === undefined) line.error(`the source ${line.source} is not of the form host:/path`);
  // The helper puts its own addr= in the place of any other.
  const family = familyOf((line.helper ? host : line.value('addr')) ?? '');
  if (family === 4 && transport?.endsWith('6')) {
    line.error(`${line.fsType}: proto= and the address of the server are of different families`);
  }
  if (line.helper) return;
  if (line.has('addr')) {
    requireAddress(line, 'addr');
  } else {
    line.absent(`without addr=, ${line.fsType} needs the helper mount.nfs, which is not installed`);
  }
}

function check(line: FstabLine): void {
  const last = line.lastOf('proto', 'tcp', 'udp', 'rdma');
  const transport = last === 'proto' ? line.value('proto') : last;
  checkServer(line, transport);
  checkVersion(line, transport);
  requirePort(line, 'port');
  requirePort(line, 'mountport');
  requireNumber(line, 'timeo', 'a number above 0', (tenths) => tenths > 0);
  requireRange(line, 'nconnect', 1, 16);
  requireRange(line, 'minorversion', 0, 2);
  requireRange(line, 'mountvers', 1, 3);
}

export const nfs: FstabRules = {
  types: ['nfs', 'nfs4'],
  conditional:
    /^(?:xprtsec|\w+_serial|max_connect|write|fatal_neterrors|rdirplus=|(?:no)?(?:trunkdiscovery|alignwrite))/,
  // The driver loads a transport as it reads these, and the helper picks one by /etc/netconfig.
  helperOptions: /^(?:proto=)?rdma/,
  check,
};
