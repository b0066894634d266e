// Gets an image's layers to overlay, though fsconfig takes 255 bytes a value and mount(2) a page in all.
import { FsinfoError } from '../core/fsinfo-error.js';
import type { Configuration, Setting } from '../addon/drivers.js';
import { Command, MAX_TEXT_BYTES, trialCall } from '../addon/fsconfig.js';
import { ask, type Steps } from '../addon/steps.js';
import type { Secrets } from '../options/secrets.js';
import { toBytes, toSetting } from './arguments.js';
import type { Attempt } from './attempt.js';
import { forContext, forMountCall, toConfiguration, type Told } from './configuration.js';
import { escapeLayer, isLayerKey, isLower, type Layer, readLayers } from './layers.js';

const bytesOf = (text: string): Buffer => toBytes('options', text);
const isShort = (text: string): boolean => bytesOf(text).length <= MAX_TEXT_BYTES;
const isAbsolute = ({ path }: Layer): boolean => path.startsWith('/');

/** Null if the options cannot be put that way. */
function unlessRefused(configure: () => Configuration): Configuration | null {
  try {
    return configure();
  } catch (error) {
    if (error instanceof FsinfoError) return null;
    throw error;
  }
}

/** `lowerdir+` came with Linux 6.8. Before 6.5, overlay takes any key and judges it only later. */
function* takesSingleLayers(): Steps<boolean> {
  const { takesAnything, answers } = yield* ask(
    trialCall('overlay', [toSetting('lowerdir+', '/')]),
  );
  return !takesAnything && answers[0]?.code === 0;
}

function toLayerSetting(layer: Layer): Setting {
  const { role, path } = layer;
  const [key, text] = isLower(layer) ? [`${role}+`, path] : [role, escapeLayer(path)];
  return isShort(text) ? toSetting(key, text) : [Command.SetPath, key, bytesOf(path)];
}

/** As options of mount(2), each with a comma before it. */
function spell(layers: readonly Layer[], nameOf: (layer: Layer) => string): string {
  const before = (layer: Layer, index: number): string => {
    if (index === 0 || !isLower(layer)) return `,${layer.role}=`;
    return layer.role === 'datadir' ? '::' : ':';
  };
  return layers.map((layer, index) => before(layer, index) + nameOf(layer)).join('');
}

const partsOf = ({ path }: Layer): string[] => path.split('/').filter((part) => part !== '');

/** The parts of the deepest directory that lies above all these. */
function commonParts(layers: readonly Layer[]): string[] {
  const [first = [], ...others] = layers.map((layer) => partsOf(layer).slice(0, -1));
  const end = first.findIndex((part, index) => others.some((parts) => parts[index] !== part));
  return end < 0 ? first : first.slice(0, end);
}

/**
 * The mount table shows the names that mount(2) was given. Those below a common directory still tell
 * which layers they are, as with containerd, so the numbers of descriptors are the last resort. Programs
 * look for an overlay's files by its `upperdir`, which stays whole if it can.
 */
function shortened(told: Told, layers: readonly Layer[], secrets: Secrets): Configuration {
  if (layers.every(isAbsolute)) {
    const common = commonParts(layers.filter(isLower));
    const nameOf = (layer: Layer): string =>
      escapeLayer(
        isLower(layer) ? partsOf(layer).slice(common.length).join('/') || '/' : layer.path,
      );
    const relative = unlessRefused(() => forMountCall(told, secrets, spell(layers, nameOf)));
    if (relative) {
      const [type, settings, source, flags, data] = relative;
      return [type, settings, source, flags, data, [], bytesOf(`/${common.join('/')}`)];
    }
  }
  const staysWhole = (layer: Layer): boolean =>
    !isLower(layer) && isAbsolute(layer) && isShort(layer.path);
  const text = spell(layers, (layer) => (staysWhole(layer) ? escapeLayer(layer.path) : '\0'));
  const [type, settings, source, flags, data] = forMountCall(told, secrets, text);
  const opened = layers.filter((layer) => !staysWhole(layer)).map(({ path }) => bytesOf(path));
  return [type, settings, source, flags, data, opened];
}

/** Options that fit go as they are, so that the mount table shows what it would after mount(8). */
export function* overlayConfiguration(
  { secrets, place }: Attempt,
  told: Told,
): Steps<Configuration> {
  const layers = readLayers(told.options, place.path);
  const asGiven = unlessRefused(() => toConfiguration(told, secrets));
  if (asGiven) return asGiven;

  const others = { ...told, options: told.options.filter(({ key }) => !isLayerKey(key)) };
  const oneByOne = forContext(others, layers.map(toLayerSetting));
  return oneByOne && (yield* takesSingleLayers()) ? oneByOne : shortened(others, layers, secrets);
}
