import { encodeName } from '../core/names.js';
import { type Call, callAsync, callSync } from '../addon/call.js';
import type { Option } from '../options/parse.js';
import { isPrefixedOption, mountOptions } from '../options/mount-options.js';
import type { OptionList } from '../options/option-list.js';
import { ParameterTable } from '../options/parameters/table.js';
import { checkKeys } from '../core/call-options.js';
import type { WaitOptions } from '../core/deadline.js';
import { checkName, toSetting } from './arguments.js';
import { isMountFlag } from './mount-flags.js';
import { MAX_TEXT_BYTES, trialCall } from '../addon/fsconfig.js';
import { kernelWords, type Outcome } from '../addon/records/outcome.js';
import { silentRefusal, throwIfFailed } from './outcome.js';
import { listWords } from './words.js';

/** What the kernel makes of one option. */
export interface OptionVerdict extends Option {
  /** Null where the kernel cannot say. */
  accepted: boolean | null;
  /** Why it is not accepted, or a warning. */
  message: string | null;
}

type Verdict = Omit<OptionVerdict, keyof Option>;

/** The verdict on an option that is not for fsconfig; undefined for one that is. */
function verdictWithoutAsking(option: Option): Verdict | undefined {
  if (isMountFlag(option)) return { accepted: true, message: null };
  if (option.key === '') return { accepted: false, message: 'An option needs a name' };
  if (
    [option.key, option.value ?? ''].some(
      (text) => encodeName(text, 'options').length > MAX_TEXT_BYTES,
    )
  ) {
    return { accepted: null, message: `fsconfig takes at most ${MAX_TEXT_BYTES} bytes` };
  }
  return undefined;
}

function checkOptionsCall(fsType: string, given: OptionList): Call<OptionVerdict[]> {
  const name = checkName('fsType', fsType);
  const options = listWords(given);
  const asked = options.filter((option) => !verdictWithoutAsking(option));
  const trial = trialCall(
    name,
    asked.map(({ key, value }) => toSetting(key, value)),
  );
  const forMount = new ParameterTable('mount', mountOptions());

  function judge(option: Option, outcome: Outcome, takesAnything: boolean): Verdict {
    const { key } = option;
    const words = kernelWords(outcome) || null;
    if (outcome.code === 0 && !takesAnything) return { accepted: true, message: words };
    if (isPrefixedOption(key) || forMount.read(option).kind === 'value') {
      return { accepted: null, message: `'${key}' is for mount(8), not for the kernel` };
    }
    return outcome.code === 0
      ? { accepted: null, message: `${fsType} does not check options before it mounts` }
      : { accepted: false, message: words ?? silentRefusal(fsType, key) };
  }

  return {
    ...trial,
    read(reader) {
      const { opening, takesAnything, answers } = trial.read(reader);
      throwIfFailed(opening, { fsType });
      return options.map((option) => ({
        ...option,
        ...(verdictWithoutAsking(option) ??
          judge(option, answers.shift() ?? opening, takesAnything)),
      }));
    },
  };
}

/**
 * Asks the kernel what it makes of each option for a type of filesystem, and mounts nothing. A driver
 * judges options one at a time here, so a mount can still fail on their combination or on its source.
 *
 * @param fsType - The type, such as `ext4`.
 * @param options - The options, as a string or a list.
 * @param wait - A `timeout` or a `signal`.
 * @returns A verdict for each option, in order.
 * @throws `ENODEV` if the kernel has no such type.
 * @throws `EPERM` if the caller lacks `CAP_SYS_ADMIN`.
 * @throws `ENOSYS` if the kernel or a seccomp filter does not offer the mount API.
 * @example
 * ```js
 * import { checkOptions } from 'fsinfo/context';
 *
 * const verdicts = await checkOptions('tmpfs', 'size=1m,mode=rwx');
 * console.log(verdicts.map(({ accepted }) => accepted)); // [ true, false ]
 * ```
 */
export async function checkOptions(
  fsType: string,
  options: OptionList,
  wait?: WaitOptions,
): Promise<OptionVerdict[]> {
  checkKeys(wait, [], 'promise');
  return callAsync(checkOptionsCall(fsType, options), wait);
}

/** The synchronous form of `checkOptions()`. */
export function checkOptionsSync(fsType: string, options: OptionList): OptionVerdict[] {
  return callSync(checkOptionsCall(fsType, options));
}
