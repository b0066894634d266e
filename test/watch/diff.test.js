import { diffMounts, parseMountinfo } from 'fsinfo';
import { expect, test } from 'vitest';
import { Backlog } from '../../src/watch/backlog.ts';
import { fc } from '../support/property.js';
import { Replica, sortedById } from './watching.js';

const table = (...lines) => parseMountinfo(lines.join('\n')).entries;
const types = (before, after) => diffMounts(before, after).map(({ type }) => type);
const LINE = '30 1 0:40 /dir /a rw - tmpfs one rw';

test.each([
  [LINE, []],
  ['30 1 0:40 /dir /b rw - tmpfs one rw', ['move']],
  ['30 2 0:40 /dir /a rw - tmpfs one rw', ['move']],
  ['30 1 0:40 /dir /a ro - tmpfs one rw', ['remount']],
  ['30 1 0:40 /dir /a rw - tmpfs one rw,size=4k', ['remount']],
  ['30 1 0:40 /dir//deleted /a rw - tmpfs one rw', ['remount']],
  ['30 1 0:40 /dir /a rw master:3 - tmpfs one rw', ['propagation']],
  ['30 1 0:40 /dir /b ro shared:1 - tmpfs one rw', ['move', 'remount', 'propagation']],
  ['31 1 0:40 /dir /a rw - tmpfs one rw', ['unmount', 'mount']],
  ['30 1 0:41 /dir /a rw - tmpfs one rw', ['unmount', 'mount']],
  ['30 1 0:40 /other /a rw - tmpfs one rw', ['unmount', 'mount']],
  ['30 1 0:40 /dir /a rw - ramfs one rw', ['unmount', 'mount']],
  ['30 1 0:40 /dir /a rw - tmpfs two rw', ['unmount', 'mount']],
])('%s gives %j', (line, expected) => {
  expect(types(table(LINE), table(line))).toEqual(expected);
});

test('unique IDs decide, where both sides have them', () => {
  const withId = (uniqueId, more) => [{ ...table(LINE)[0], uniqueId, ...more }];
  expect(types(withId(1), withId(2))).toEqual(['unmount', 'mount']);
  expect(types(withId(1), withId(1, { root: '/renamed' }))).toEqual(['remount']);
  expect(types(withId(null), withId(1, { parentUniqueId: 7 }))).toEqual([]);
});

test('what is not a table is refused', () => {
  expect(() => diffMounts(undefined, [])).toThrow(/"before"/);
  expect(() => diffMounts([], [...table(LINE), null])).toThrow(/"after\[1\]"/);
  expect(() => diffMounts(table(LINE, LINE), [])).toThrow(/no ID repeated/);
});

const anyTable = fc.uniqueArray(
  fc.record({
    id: fc.nat(5),
    uniqueId: fc.nat(1),
    mountPoint: fc.constantFrom('/a', '/b'),
    options: fc.constantFrom('ro', 'rw'),
    master: fc.constantFrom(null, 1),
  }),
  { selector: ({ id }) => id },
);

test('the events turn one table into the next, also when a backlog folds them', () => {
  const [extra] = table(LINE);
  const noise = Array(2100).fill([...diffMounts([], [extra]), ...diffMounts([extra], [])]);
  const flood = noise.flat();
  fc.assert(
    fc.property(fc.array(anyTable, { minLength: 2 }), ([first, ...later]) => {
      const [prompt, slow] = [new Replica(first), new Replica(first)];
      const backlog = new Backlog();
      for (const next of later) {
        const events = diffMounts(prompt.mounts, next);
        for (const event of events) prompt.apply(event);
        expect(prompt.mounts).toEqual(sortedById(next));
        backlog.add(events);
      }
      backlog.add(flood);
      const folded = backlog.takeAll();
      expect(folded.length).toBeLessThanOrEqual(3 * 6);
      for (const event of folded) slow.apply(event);
      expect(slow.mounts).toEqual(prompt.mounts);
    }),
    { numRuns: 60 },
  );
});
