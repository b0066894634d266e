// Asks the running kernel about options. No superblock is made, so no device is opened.
import { readFileSync } from 'node:fs';
import { callSync } from '../addon/call.js';
import type { Setting } from '../addon/changing.js';
import { Command, MAX_TEXT_BYTES, trialCall } from '../addon/fsconfig.js';
import type { Outcome } from '../addon/records/outcome.js';
import { FsinfoError } from '../core/fsinfo-error.js';
import { encodeName } from '../core/names.js';
import { orElse, throwIfShortage } from '../core/shortage.js';
import type { Option } from '../options/parse.js';
import type { FsTypes } from './fs-types.js';

function toSetting({ key, value }: Option): Setting | null {
  const [name, text] = [encodeName(key, 'options'), encodeName(value ?? '', 'options')];
  if (Math.max(name.length, text.length) > MAX_TEXT_BYTES) return null;
  return [value === null ? Command.SetFlag : Command.SetString, name, text];
}

export class Kernel {
  readonly #fsTypes: FsTypes;
  /** In a user namespace a driver refuses IDs and options that it would take at boot. */
  readonly #isInitialNamespace = /^\s*0\s+0\s+4294967295$/m.test(
    orElse('', () => readFileSync('/proc/self/uid_map', 'latin1')),
  );

  constructor(fsTypes: FsTypes) {
    this.#fsTypes = fsTypes;
  }

  /** The driver's answer to each option that it could be asked about; often, to none. */
  ask<Each extends Option>(
    fsType: string,
    options: readonly Each[],
  ): Map<Each, Outcome | undefined> {
    const asked = options.flatMap((option) => {
      const setting = toSetting(option);
      return setting ? [{ option, setting }] : [];
    });
    // To ask a driver that is not there would load its module.
    const mayAsk = this.#isInitialNamespace && this.#fsTypes.isRegistered(fsType);
    if (!mayAsk || asked.length === 0) return new Map();
    const settings = asked.map(({ setting }) => setting);
    const { opening, takesAnything, answers } = callSync(trialCall(fsType, settings));
    for (const { code, syscall } of [opening, ...answers]) {
      if (code !== 0) throwIfShortage(new FsinfoError({ code, syscall }));
    }
    return new Map(takesAnything ? [] : asked.map(({ option }, index) => [option, answers[index]]));
  }
}
