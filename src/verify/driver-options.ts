// Judges each option that goes to a driver: by the running kernel's word where that can be had,
// and otherwise by the description.
import { kernelWords, type Outcome } from '../addon/records/outcome.js';
import { filesystemOfType } from '../filesystems/catalogue.js';
import { fstabRulesOf } from '../filesystems/fstab-catalogue.js';
import { parameterSpecification } from '../filesystems/parameters.js';
import type { NamedParameter } from '../options/parameters/description.js';
import { ParameterTable, type Reading } from '../options/parameters/table.js';
import { mayHoldSecret } from '../options/secrets.js';
import { isLinuxAtLeast } from '../core/versions.js';
import type { Line } from './line.js';
import type { Machine } from './machine.js';
import { memoize } from './memo.js';
import { type LineOption, respelt } from './split-options.js';
import { leaveUnchecked } from './unjudged.js';

/** What swapon(8) reads. It passes over anything else. */
const swapOptions = (): NamedParameter[] => [
  { name: 'sw', type: 'flag' },
  { name: 'pri', type: 's32' },
  { name: 'discard', type: 'enum', values: ['once', 'pages'], optionalValue: true },
];

const COMMA_HINT = 'a comma ends a password, so keep one that has any in a file of credentials';

/** The options of one type of filesystem. */
export class DriverOptions {
  readonly #fsType: string;
  readonly #machine: Machine;
  readonly #rules;
  readonly #table: ParameterTable | null;
  readonly #describeUnknown;

  /** `otherKeys` are those that are valid on every line. */
  constructor(fsType: string, machine: Machine, otherKeys: readonly string[]) {
    const specification = fsType === 'swap' ? swapOptions() : parameterSpecification(fsType);
    const table = new ParameterTable(fsType, specification ?? []);
    this.#fsType = fsType;
    this.#machine = machine;
    this.#rules = fstabRulesOf(fsType);
    this.#table = specification && table;
    this.#describeUnknown = memoize((key) => table.describeUnknown(key, otherKeys));
  }

  /** Whether a helper does as it pleases with the line, and not what the driver would. */
  get isHelpers(): boolean {
    return this.#machine.fsTypes.helperOf(this.#fsType) !== undefined && !this.#rules.helperOptions;
  }

  /** Gives the options as the driver will have read them. */
  check(line: Line, given: readonly LineOption[]): LineOption[] {
    const options = this.#rejoin(given);
    const unlisted = `there is no list of options for the type ${this.#fsType}`;
    if (this.isHelpers) {
      leaveUnchecked(line, options, `only the helper of ${this.#fsType} can judge its options`);
      return options;
    }
    const judged = options.flatMap((option) => this.#prepare(line, option) ?? []);
    const answers = this.#machine.kernel.ask(
      this.#fsType,
      judged.filter((option) => this.#mayAsk(option)),
    );
    const unjudged = judged.filter((option) => !this.#judge(line, option, answers.get(option)));
    leaveUnchecked(line, unjudged, unlisted);
    return options;
  }

  #rejoin(given: readonly LineOption[]): LineOption[] {
    const options: LineOption[] = [];
    for (const option of given) {
      const before = options.at(-1);
      if (before && this.#rules.continues?.(before.text, option.text)) {
        options.splice(-1, 1, respelt(option, `${before.text},${option.text}`));
      } else if (option.key !== '') {
        options.push(option);
      }
    }
    return options;
  }

  /** Does as mount(8) and the helper do first. Null if that settles the option. */
  #prepare(line: Line, option: LineOption): LineOption | null {
    const { key, value, text } = option;
    if (this.#rules.helperOptions?.test(text) && this.#machine.fsTypes.helperOf(this.#fsType)) {
      line.skip(`only the helper of ${this.#fsType} can judge ${line.show(key)}`);
      return null;
    }
    if (line.isSwap || (key !== 'uid' && key !== 'gid') || !value || !/^[a-z_]/i.test(value))
      return option;
    const database = key === 'uid' ? 'passwd' : 'group';
    const id = value === `user${key}` ? '0' : this.#machine.owners.idOf(database, value);
    if (id === null) {
      line.absent(`no ${key === 'uid' ? 'user' : 'group'} is named ${line.show(value)}`);
    } else if (id === undefined) {
      line.skip(
        `the name in ${key}=${line.show(value)} is not in /etc/${database}, and no server was asked`,
      );
    }
    // Whether the driver has such an option is a question all the same.
    return respelt(option, `${key}=${id ?? '0'}`);
  }

  #read(option: LineOption): Reading {
    return this.#table?.read(option) ?? { kind: 'unknown' };
  }

  /** A driver may log a secret, look up a path that hangs, scan a device or resolve a name. */
  #mayAsk(option: LineOption): boolean {
    const { key, text, isGuarded } = option;
    const reading = this.#read(option);
    if (key === 'source' || mayHoldSecret(text) || (isGuarded && reading.kind !== 'value'))
      return false;
    if (this.#rules.holdsPaths?.test(text) || this.#rules.helperOptions?.test(text)) return false;
    if (this.#table) return reading.kind !== 'value' || !namesPath(reading.parameter);
    const storage = filesystemOfType(this.#fsType)?.storage ?? '';
    return ['disk', 'memory', 'kernel'].includes(storage) && !/\/|^device/.test(text);
  }

  /** False if there is nothing to judge it by. */
  #judge(line: Line, option: LineOption, answer: Outcome | undefined): boolean {
    const reading = this.#read(option);
    if (answer && answer.code !== 0) {
      this.#refuse(line, option, reading, kernelWords(answer));
    } else if (answer || reading.kind === 'value') {
      this.#accept(line, option, reading, answer !== undefined);
    } else if (!this.#table) {
      return false;
    } else if (
      reading.kind === 'unknown' &&
      !option.isGuarded &&
      this.#machine.keysInUse(this.#fsType).has(option.key)
    ) {
      line.skip(
        `'${option.key}' is no option of mainline ${this.#fsType}, but a mount here has it`,
      );
    } else {
      this.#refuse(line, option, reading, '');
    }
    return true;
  }

  #accept(line: Line, { key, text, value }: LineOption, reading: Reading, byKernel: boolean): void {
    const { removedIn = {}, conditional, judgedLate } = this.#rules;
    const removal = Object.hasOwn(removedIn, key) ? removedIn[key] : undefined;
    if (!byKernel && removal && isLinuxAtLeast(removal)) {
      line.error(`${this.#fsType}: '${key}' was removed in Linux ${removal}`);
      return;
    }
    if (reading.kind === 'value' && reading.warning !== null) line.warn(reading.warning);
    if (judgedLate?.test(text)) {
      line.skip(`only a mount can judge '${key}'`);
    } else if (!byKernel && conditional?.test(text)) {
      line.skip(`some kernels lack '${line.show(key)}', and this one could not be asked`);
    }
    if (reading.kind === 'value' && reading.parameter.type === 'blockdev' && value) {
      this.#machine.boot.require(`${key}=${line.show(value)}`, value, line);
    }
  }

  #refuse(line: Line, option: LineOption, reading: Reading, words: string): void {
    const { key, value, isGuarded } = option;
    const isPassedOver = reading.kind === 'unknown' && (line.isSwap || line.has('sloppy'));
    const report = (message: string): void => {
      line[isPassedOver ? 'warn' : 'error'](message);
    };
    if (isGuarded && (reading.kind === 'unknown' || (reading.kind === 'bad' && value === null))) {
      report(
        `${this.#fsType}: option ${option.position} is not valid, and may hold part of a secret`,
      );
      if (option.trailsSecret) line.warn(COMMA_HINT);
    } else if (reading.kind === 'bad') {
      report(`${reading.message}${value?.startsWith('"') ? ', with no quotes around it' : ''}`);
    } else if (reading.kind === 'unknown' && (this.#table || words.includes('Unknown parameter'))) {
      report(this.#describeUnknown(key));
    } else if (reading.kind === 'value' && reading.parameter.deprecated) {
      report(`${this.#fsType}: '${key}' has been removed from this kernel`);
    } else {
      report(
        `${this.#fsType}: this kernel refuses '${key}'${words && !isGuarded ? ` (${words})` : ''}`,
      );
    }
  }
}

const namesPath = ({ type }: NamedParameter): boolean => type === 'path' || type === 'blockdev';
