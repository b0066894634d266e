// Asks many mounts for their usage. native/query/statfs_mounts.cc is the other side.
import { type Call, callSync, callWithin } from '../addon/call.js';
import { readCounts } from '../addon/records/statfs.js';
import type { ReplyReader } from '../addon/reply.js';
import { type Deadline, timeoutOf, withDeadline } from '../core/deadline.js';
import { type Failure, FsinfoError } from '../core/fsinfo-error.js';
import type { Mount } from '../core/mount.js';
import { toNativePath } from '../core/path-like.js';
import { mayHang } from '../filesystems/catalogue.js';
import { COVERED } from '../query/facts.js';
import { type DiskUsage, usageOf } from './usage.js';

/** What a filesystem said, or why it said nothing. */
export type Reading = DiskUsage | Failure;

export interface StatfsRequest {
  readonly mounts: readonly Mount[];
  /** Whether to call statfs. If not, only a mount that cannot be reached gets a reading. */
  readonly measure: boolean;
  /** Where the answers go. */
  readonly readings: Map<Mount, Reading>;
}

/** Mounts in one native call: enough to hide the cost of the call, and a few ms of work. */
const BATCH_SIZE = 256;
/** In ms. A batch that takes longer has met a hung mount, and its mounts are asked one by one. */
const BATCH_TIMEOUT = 50;

const enum Outcome {
  Reached,
  Measured,
  Covered,
  Failed,
}

function readReading(reader: ReplyReader): Reading | undefined {
  const outcome = reader.u32();
  if (outcome === (Outcome.Measured as number)) return usageOf(readCounts(reader));
  if (outcome === (Outcome.Failed as number)) return reader.failure();
  return outcome === (Outcome.Covered as number) ? COVERED : undefined;
}

// By mount point, since a query by ID would, without statmount, read the table for every mount.
function statfsCall({ mounts, measure, readings }: StatfsRequest, pid: number): Call<void> {
  const paths = toNativePath('path', mounts.map(({ mountPoint }) => `${mountPoint}\0`).join(''));
  const ids = new Float64Array(2 * mounts.length);
  mounts.forEach(({ uniqueId, id }, at) => {
    ids[2 * at] = uniqueId ?? 0;
    ids[2 * at + 1] = id;
  });
  return {
    syscall: 'statfs',
    start: (binding, ticket) => binding.statfsMounts(ticket, paths, ids, measure, pid),
    read(reader) {
      for (const mount of mounts) {
        const reading = readReading(reader);
        if (reading) readings.set(mount, reading);
      }
    },
  };
}

export function statfsMountsSync(request: StatfsRequest, pid: number): void {
  if (request.mounts.length > 0) callSync(statfsCall(request, pid));
}

async function isInTime(call: Call<void>, deadline: Deadline | undefined): Promise<boolean> {
  try {
    await callWithin(call, deadline);
    return true;
  } catch (error) {
    if (error instanceof FsinfoError && error.code === 'ETIMEDOUT') return false;
    throw error;
  }
}

/**
 * Local filesystems are asked in batches. One that may hang gets a call of its own, whose `timeout`
 * counts from when it is made, so that no mount pays for those before it.
 */
export async function statfsMounts(
  request: StatfsRequest,
  pid: number,
  { signal, timeout }: { signal: AbortSignal; timeout: number },
): Promise<void> {
  const callFor = (mounts: Mount[]): Call<void> => statfsCall({ ...request, mounts }, pid);
  const silence = { ...timeoutOf(timeout), syscall: 'statfs' };
  const askEach = (mounts: Mount[]): Promise<unknown> =>
    withDeadline({ signal, timeout }, (deadline) =>
      Promise.all(
        mounts.map(async (mount) => {
          if (!(await isInTime(callFor([mount]), deadline))) request.readings.set(mount, silence);
        }),
      ),
    );

  const askFrom = async (start: number): Promise<void> => {
    const mounts = request.mounts.slice(start, start + BATCH_SIZE);
    if (mounts.length === 0) return;
    const isLone = ({ fsType }: Mount): boolean => request.measure && mayHang(fsType);
    const batch = callFor(mounts.filter((mount) => !isLone(mount)));
    const isAnswered = await withDeadline({ signal, timeout: BATCH_TIMEOUT }, (deadline) =>
      isInTime(batch, deadline),
    );
    await Promise.all([
      askEach(isAnswered ? mounts.filter(isLone) : mounts),
      askFrom(start + 2 * BATCH_SIZE),
    ]);
  };
  // Two at a time, so that a thread has work while a reply is read.
  await Promise.all([askFrom(0), askFrom(BATCH_SIZE)]);
}
