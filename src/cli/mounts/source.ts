// Matching a source, which has many spellings: a path, a link to it, a tag, a device number.
import { isNetworkFs, isPseudoFs, resolveTag } from '../../index.js';
import { realPath } from '../files.js';
import { type Entry, type EntryTest, isMount, plainTag } from '../entry.js';

const DEVICE_NUMBER = /^(\d+):(\d+)$/;

/** Whether a word can only be a source, and not a mount point. */
export const isSurelySource = (word: string): boolean =>
  DEVICE_NUMBER.test(word) || plainTag(word) !== null;

const withoutSlash = (path: string): string => path.replace(/(?<=.)\/$/, '');

/** The source of the others is a mere name, even if it looks like a path. */
const hasDevice = ({ fsType }: Entry): boolean => !isPseudoFs(fsType) && !isNetworkFs(fsType);

/** Tests for the entries that have this source. */
export function sourceTest(wanted: string): EntryTest {
  const [, major, minor] = DEVICE_NUMBER.exec(wanted) ?? [];
  if (major)
    return (entry) =>
      isMount(entry) && entry.major === Number(major) && entry.minor === Number(minor);

  const wantedTag = plainTag(wanted);
  const device = wantedTag ? resolveTag(wanted) : realPath(wanted);
  const spellings = [withoutSlash(wanted), wantedTag, device];
  const verdicts = new Map<string, boolean>();
  const leadsToDevice = (source: string): boolean => {
    if (source.startsWith('/')) return realPath(source) === device;
    return (
      Boolean(device?.startsWith('/dev/') && plainTag(source)) && resolveTag(source) === device
    );
  };
  return (entry) => {
    const { source } = entry;
    if (spellings.includes(plainTag(source) ?? withoutSlash(source))) return true;
    if (device === null || !hasDevice(entry)) return false;
    const verdict = verdicts.get(source) ?? leadsToDevice(source);
    verdicts.set(source, verdict);
    return verdict;
  };
}
