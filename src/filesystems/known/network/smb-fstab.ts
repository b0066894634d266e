// What mount.cifs and the driver refuse before they turn to the server.
import {
  checkCharset,
  type FstabLine,
  type FstabRules,
  requireNumber,
  requireRange,
} from '../../fstab-rules.js';
import { familyOf, requireAddress, requirePort } from './addresses.js';

function checkServer(line: FstabLine): void {
  const host = /^(?:\/\/|\\\\)([^/\\]+)[/\\][^/\\]/.exec(line.source)?.[1];
  const hasAddress = line.has('ip', 'addr') || familyOf(host ?? '') !== null;
  // A user, a port or brackets would be looked up as part of the name.
  if (host === undefined || (!hasAddress && /[@:[]/.test(host))) {
    line.error(`the source ${line.source} is not of the form //host/share`);
  }
  // It is the helper that looks up names and reads credentials.
  if (!line.helper && (!hasAddress || line.has('credentials', 'cred'))) {
    line.absent(`this line needs the helper mount.${line.fsType}, which is not installed`);
  }
  for (const key of ['ip', 'addr', 'srcaddr']) requireAddress(line, key);
  requirePort(line, 'port');
}

function checkLogin(line: FstabLine): void {
  const credentials = line.value('credentials') ?? line.value('cred');
  if (credentials) line.findPath('credentials', credentials, 'file');
  if (!line.helper) return;
  if (line.values('username').includes('')) {
    line.error(`${line.fsType}: mount.cifs takes no empty username=: use guest`);
  }
  const needsNone = line.has('guest') || /^(?:none|krb5)/.test(line.value('sec') ?? '');
  if (line.mountsAtBoot && !needsNone && !line.has('credentials', 'cred', 'password', 'pass')) {
    line.warn(
      `${line.fsType}: mount.cifs will stop to ask for a password: use credentials= or guest`,
    );
  }
}

function check(line: FstabLine): void {
  checkServer(line);
  checkLogin(line);
  if (line.fsType === 'smb3' && /^(?:1|2\.0)/.test(line.value('vers') ?? '')) {
    line.error('smb3: versions before 2.1 need the type cifs');
  }
  if ((line.value('ver') ?? '1') !== '1') {
    line.error(`${line.fsType}: Bad value for 'ver': the version of the protocol is vers=`);
  }
  requireRange(line, 'max_channels', 1, 16);
  requireRange(line, 'max_credits', 20, 60_000);
  requireNumber(line, 'max_cached_dirs', 'a number above 0', (count) => count > 0);
  for (const key of ['file_mode', 'dir_mode']) {
    if (/^[1-7][0-7]{2,3}$/.test(line.value(key) ?? '')) {
      line.warn(`${line.fsType}: ${key}= is read as decimal unless it starts with 0`);
    }
  }
  const charset = line.value('iocharset');
  if (charset !== undefined) checkCharset(line, 'iocharset', charset);
}

export const smb: FstabRules = {
  types: ['cifs', 'smb3'],
  conditional:
    /^(?:vers=(?:1|2\.0)|pass(?:word)?2|upcall_target|reparse|symlink|compress|witness|closetimeo|max_cached_dirs|retrans|rasize|lease|(?:no)?(?:unicode|nbsessinit|nativesocket))/,
  helperOptions:
    /^(?:(?:workgroup|fmask|dmask|dirm|target|path)=|(?:cruid|backup[ug]id|snapshot)=\D|(?:nolock|pass|password|dom|domain|[ug]id=?)$)/,
  check,
};
