import type { Addon, RawReply } from '../addon/addon.js';
import type { Call } from '../addon/call.js';
import type { ReplyReader } from '../addon/reply.js';
import { type Facts, readFacts } from './facts.js';
import type { CheckedOptions } from './options.js';
import { inRoot } from './root.js';
import type { CheckedTarget } from './target.js';

/** Asks for the facts that `needs` names, and derives a result from them. */
export class QueryCall<Result> implements Call<Result> {
  readonly syscall = 'fsinfo';
  readonly path: string | undefined;

  constructor(
    private readonly target: CheckedTarget,
    private readonly options: CheckedOptions,
    private readonly needs: number,
    private readonly derive: (facts: Facts) => Result,
  ) {
    this.path = target.path;
  }

  start(binding: Addon, ticket: number): RawReply | undefined {
    const { target, options } = this;
    return binding.query(
      ticket,
      inRoot(target, options.root),
      target.kind | options.flags | this.needs,
      options.pid,
      options.maxAge,
    );
  }

  read(reader: ReplyReader): Result {
    return this.derive(readFacts(reader, this.needs, this.path));
  }
}
