// An fstab has one field of options, which findmnt sorts by who acts on them.
import { formatOptions, parseOptions } from '../../index.js';

const FOR_MOUNT =
  /^(?:r[ow]|(?:no)?(?:exec|suid|dev|mand|iversion|symfollow|lazytime|(?:dir|rel|strict)?atime)|a?sync|dirsync|remount|r?bind|move|silent|loud|r?(?:shared|slave|private|unbindable))$/;
const FOR_USERSPACE =
  /^(?:defaults|(?:no)?(?:auto|users?|owner|group)|nofail|_netdev|comment|loop|offset|sizelimit|encryption|u?helper|[xX]-.*|verity\..*)$/;

function only(options: string, test: (key: string) => boolean): string {
  return formatOptions(parseOptions(options).filter(({ key }) => test(key)));
}

/** Those that become flags of mount(2). */
export const vfsOptions = (options: string): string => only(options, (key) => FOR_MOUNT.test(key));

/** Those that go to the filesystem's driver. */
export const driverOptions = (options: string): string =>
  only(options, (key) => !FOR_MOUNT.test(key) && !FOR_USERSPACE.test(key));
