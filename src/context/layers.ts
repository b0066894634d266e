// The options of overlay that name directories, and their escapes.
import { FsinfoError } from '../core/fsinfo-error.js';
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

export interface Layer {
  role: 'lowerdir' | 'datadir' | 'upperdir' | 'workdir';
  /** Without escapes. */
  path: string;
}

/** The kernel's OVL_MAX_STACK. */
const MAX_LOWER_LAYERS = 500;

export const escapeLayer = (path: string): string => path.replace(/[\\:,]/g, '\\$&');
export const unescapeLayer = (text: string): string => text.replace(/\\(.?)/gs, '$1');

export const isLower = ({ role }: Layer): boolean => role === 'lowerdir' || role === 'datadir';

/** One colon comes before a layer, and two before a data-only one. */
function splitLowerdir(list: string): Layer[] {
  if (list === '') return [];
  return Array.from(`:${list}`.matchAll(/(::?)((?:[^:\\]|\\.?)*)/gs), ([, colons, text = '']) => ({
    role: colons === ':' ? 'lowerdir' : 'datadir',
    path: unescapeLayer(text),
  }));
}

function checkLower(lower: readonly Layer[], malformed: (reason: string) => Error): void {
  if (lower.length > MAX_LOWER_LAYERS) {
    throw malformed(`it takes at most ${MAX_LOWER_LAYERS} lower layers, not ${lower.length}`);
  }
  if (lower.some(({ path }) => path === '')) throw malformed('a lower layer has an empty name');
  const firstData = lower.findIndex(({ role }) => role === 'datadir');
  if (
    firstData === 0 ||
    (firstData > 0 && lower.slice(firstData).some(({ role }) => role === 'lowerdir'))
  ) {
    throw malformed('data-only layers must come after all the other lower layers');
  }
}

/** The directories that options name, as the kernel reads them: the lower ones first, from the top. `path` is for errors. */
export function readLayers(options: readonly Option[], path?: string): Layer[] {
  const malformed = (reason: string): FsinfoError =>
    new FsinfoError({ code: 'EINVAL', syscall: 'mount', path, reason: `overlay: ${reason}` });
  let lower: Layer[] = [];
  let hasList = false;
  const writable = new Map<string, Layer>();
  for (const { key, value } of options) {
    if (!isLayerKey(key)) continue;
    if (value === null) throw malformed(`'${key}' takes a directory`);
    if (key === 'lowerdir') {
      lower = splitLowerdir(value);
      hasList = value !== '';
    } else if (key === 'upperdir' || key === 'workdir') {
      writable.set(key, { role: key, path: unescapeLayer(value) });
    } else if (key === 'lowerdir+' && hasList) {
      throw malformed("'lowerdir+' cannot follow 'lowerdir'");
    } else {
      // These two have no escapes.
      lower.push({ role: key === 'lowerdir+' ? 'lowerdir' : 'datadir', path: value });
    }
  }
  checkLower(lower, malformed);
  return [...lower, ...writable.values()];
}
