// What a description of parameters looks like, and the type of the values that follows from it.

/** The [kinds of value](parameters.md#types), such as `'flag'`, `'u32'` and `'size'`. */
export type ParameterType = keyof ValueOfType;

interface ValueOfType {
  flag: true;
  bool: boolean;
  u32: number;
  u32oct: number;
  u32hex: number;
  s32: number;
  u64: bigint;
  size: bigint;
  enum: string;
  string: string;
  blob: Buffer;
  path: string;
  blockdev: string;
  fd: number;
  uid: number;
  gid: number;
}

/** How one parameter is written. */
export interface Parameter {
  readonly type: ParameterType;
  /** The words that an `enum` takes. */
  readonly values?: readonly string[];
  /** A regular expression that the whole of a `string` must match. */
  readonly pattern?: string;
  /** A `size` may also be a share, such as `50%`, which gives `{ percent: 50 }`. */
  readonly percent?: boolean;
  /** `noname` gives `false`. */
  readonly negatable?: boolean;
  /** `name=` gives `false`. */
  readonly negatableByEmpty?: boolean;
  /** A bare `name` gives `true`. */
  readonly optionalValue?: boolean;
  /** Gives all the values, in order. Otherwise the last one wins. */
  readonly repeatable?: boolean;
  /** Using it gives a warning. */
  readonly deprecated?: boolean;
}

/** A parameter with its name, as `PARAM_SPECIFICATION` lists them. */
export interface NamedParameter extends Parameter {
  readonly name: string;
}

/** The parameters of a filesystem: by name, or as a list. */
export type ParameterDescription = Readonly<Record<string, Parameter>> | readonly NamedParameter[];

/** `Then` where the trait may be set, which a description that is not a literal leaves open. */
type If<P, Trait, Then> = Trait extends keyof P ? (true extends P[Trait] ? Then : never) : never;

type OneValue<P extends Parameter> =
  | (P extends { values: readonly (infer Word)[] } ? Word : ValueOfType[P['type']])
  | If<P, 'percent', { percent: number }>
  | If<P, 'negatable' | 'negatableByEmpty', false>
  | If<P, 'optionalValue', true>;

type ValueOf<P extends Parameter> = P extends { repeatable: true }
  ? OneValue<P>[]
  : OneValue<P> | If<P, 'repeatable', OneValue<P>[]>;

/** What parsing gives: a value for each parameter that was named. */
export type ParameterValues<D extends ParameterDescription> = D extends readonly NamedParameter[]
  ? { [P in D[number] as P['name']]?: ValueOf<P> }
  : { -readonly [Name in keyof D]?: D[Name] extends Parameter ? ValueOf<D[Name]> : never };

/** One value of any type. */
export type ParameterValue = OneValue<Parameter>;
