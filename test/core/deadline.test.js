import { fsinfo } from 'fsinfo';
import { getEventListeners } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { settledSync } from '../support/threads.js';

const ask = (options) => fsinfo('/proc', 'MOUNT_POINT_FULL', options);

test('any number of calls share one listener on a signal, which aborts them all', async () => {
  const controller = new AbortController();
  const { signal } = controller;
  await ask({ signal });
  expect(getEventListeners(signal, 'abort')).toEqual([]);

  const calls = Array.from({ length: 100 }, () => ask({ signal }).catch(({ name }) => name));
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  controller.abort();
  expect(new Set(await Promise.all(calls))).toEqual(new Set(['AbortError']));
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('an answer that came while the event loop was blocked is no timeout', async () => {
  await setImmediate(); // From here the loop runs its timers next.
  const call = ask({ timeout: 1 });
  settledSync();
  expect(await call).toBe('/proc');
});
