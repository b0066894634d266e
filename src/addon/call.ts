// Runs a native operation, now or on the addon's own threads.
import { type Deadline, type WaitOptions, withDeadline } from '../core/deadline.js';
import { type Addon, addon, type RawReply, waiting } from './addon.js';
import { ReplyReader } from './reply.js';

/** Rejects a call. `readLate` is for a reply that may yet come, which `read` opens. */
export type StopWaiting = (readLate?: (read: () => ReplyReader) => void) => void;

/** One question for the addon. A function and its Sync twin make the same `Call`. */
export interface Call<Result> {
  /** For the error of a timeout. */
  readonly syscall: string;
  /** For errors. */
  readonly path?: string | undefined;
  start(binding: Addon, ticket: number): RawReply | undefined;
  read(reader: ReplyReader): Result;
  /** Told that the deadline has passed, it decides whether and when the waiting stops. */
  giveUp?(stopWaiting: StopWaiting): void;
}

export function callSync<Result>(call: Call<Result>): Result {
  return call.read(new ReplyReader(call.start(addon(), 0) as RawReply, call.path));
}

const LAST_TICKET = 2 ** 30 - 1;
let ticketCounter = 0;

function nextTicket(): number {
  do ticketCounter = (ticketCounter % LAST_TICKET) + 1;
  while (waiting.has(ticketCounter));
  return ticketCounter;
}

/** Runs a call on the pool, until it is done or the deadline passes. */
export function callWithin<Result>(call: Call<Result>, deadline?: Deadline): Promise<Result> {
  return new Promise((resolve, reject: (error: Error) => void) => {
    if (deadline?.passed) throw deadline.errorFor(call);
    const ticket = nextTicket();
    const refusal = call.start(addon(), ticket);

    const stopListening = deadline?.onPassed(
      () => {
        const stopWaiting: StopWaiting = (readLate) => {
          if (!waiting.delete(ticket)) return;
          if (readLate) {
            waiting.set(ticket, (reply) => {
              waiting.delete(ticket);
              readLate(() => new ReplyReader(reply, call.path));
            });
          }
          addon().cancel(ticket);
          reject(deadline.errorFor(call));
        };
        if (call.giveUp) call.giveUp(stopWaiting);
        else stopWaiting();
      },
      () => addon().sinceLateTurn(ticket),
    );
    const settle = (reply: RawReply): void => {
      waiting.delete(ticket);
      stopListening?.();
      try {
        resolve(call.read(new ReplyReader(reply, call.path)));
      } catch (error) {
        reject(error as Error);
      }
    };
    if (refusal === undefined) waiting.set(ticket, settle);
    else settle(refusal);
  });
}

/** Runs a call on the pool, under the caller's `timeout` and `signal`. */
export function callAsync<Result>(call: Call<Result>, options?: WaitOptions): Promise<Result> {
  return withDeadline(options, (deadline) => callWithin(call, deadline));
}
