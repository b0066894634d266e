import { checkDuration, invalidType } from './arguments.js';
import { FsinfoError } from './fsinfo-error.js';
import { onAbort } from './abort.js';

/** What every promise form takes. */
export interface WaitOptions {
  /** Aborting it rejects the call with an `AbortError`, as in `node:fs`. */
  signal?: AbortSignal | undefined;
  /**
   * After so many milliseconds, the call [gives up](hung-mounts.md) with `ETIMEDOUT`.
   * @defaultValue No limit.
   */
  timeout?: number | undefined;
}

export const WAIT_KEYS = ['signal', 'timeout'] as const;

class AbortError extends Error {
  override readonly name = 'AbortError';
  readonly code = 'ABORT_ERR';
}

export function timeoutOf(timeout: number): { code: 'ETIMEDOUT'; reason: string } {
  return { code: 'ETIMEDOUT', reason: `no answer within ${timeout} ms` };
}

/** A timeout and a signal as one thing, which any number of native calls can share. */
export class Deadline {
  passed = false;
  private readonly listeners = new Map<() => void, (() => number) | undefined>();
  private timer: NodeJS.Timeout | undefined;
  private readonly stopListening: (() => void) | undefined;
  private readonly signal: AbortSignal | undefined;
  private readonly timeout: number | undefined;

  constructor({ signal, timeout }: WaitOptions) {
    this.signal = checkSignal(signal);
    this.timeout = checkDuration('options.timeout', timeout);
    this.passed = signal?.aborted ?? false;
    this.stopListening = signal && onAbort(signal, this.pass);
    if (timeout !== undefined && timeout !== Infinity) this.expireIn(timeout);
  }

  /**
   * Returns a function that takes the listener off again. `sinceLateTurn` is for a call that may
   * have queued behind stuck ones: the timeout then counts from its turn.
   */
  onPassed(listener: () => void, sinceLateTurn?: () => number): () => void {
    this.listeners.set(listener, sinceLateTurn);
    return () => this.listeners.delete(listener);
  }

  errorFor({ syscall, path }: { syscall: string; path?: string | undefined }): Error {
    if (this.signal?.aborted) {
      return new AbortError('The operation was aborted', { cause: this.signal.reason });
    }
    return new FsinfoError({ ...timeoutOf(this.timeout ?? 0), syscall, path });
  }

  release(): void {
    clearTimeout(this.timer);
    this.listeners.clear();
    this.stopListening?.();
  }

  private expireIn(delay: number): void {
    // After a busy spell, timers run before the replies that came in time. Those must go first.
    this.timer = setTimeout(() => setImmediate(this.expire), delay);
  }

  private readonly expire = (): void => {
    let elapsed = Infinity;
    for (const since of this.listeners.values()) elapsed = Math.min(elapsed, since?.() ?? Infinity);
    const owed = (this.timeout ?? 0) - elapsed;
    if (owed > 0) this.expireIn(owed);
    else this.pass();
  };

  private readonly pass = (): void => {
    this.passed = true;
    for (const listener of this.listeners.keys()) listener();
    this.listeners.clear();
  };
}

/** Runs `work` under the deadline that the options set, if they set one. */
export function withDeadline<Result>(
  options: WaitOptions | undefined,
  work: (deadline?: Deadline) => Promise<Result>,
): Promise<Result> {
  if (options?.signal === undefined && options?.timeout === undefined) return work();
  const deadline = new Deadline(options);
  return work(deadline).finally(() => {
    deadline.release();
  });
}

export function checkSignal(signal: unknown): AbortSignal | undefined {
  // As in Node, a signal of another realm will do.
  const isSignal = typeof signal === 'object' && signal !== null && 'addEventListener' in signal;
  if (signal === undefined || (isSignal && 'aborted' in signal)) return signal as AbortSignal;
  throw invalidType('options.signal', 'an AbortSignal', signal);
}
