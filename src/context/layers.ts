// The options of overlay that name directories, and their escapes.
import { type Option, splitOptions } from '../options/parse.js';

export const isLayerKey = (key: string): boolean =>
  /^(?:lowerdir\+?|datadir\+|upperdir|workdir)$/.test(key);

const LAYER_OPTION =
  /(?<=^|,)((?:lowerdir\+?|datadir\+|upperdir|workdir)=(?!")(?:[^,\\]|\\.)*)(?=,|$)/s;

/** `splitOptions`, but `\,` in a layer is a part of its path, and what follows it is no option. */
export function splitMountOptions(text: string): Option[] {
  if (!text.includes('\\,')) return splitOptions(text);
  return text.split(LAYER_OPTION).flatMap((part, index) => {
    if (index % 2 === 0) return splitOptions(part);
    const equals = part.indexOf('=');
    return { key: part.slice(0, equals), value: part.slice(equals + 1) };
  });
}
