import { formatOptions, mangle, parseOptions, unmangle } from 'fsinfo';
import { describe, expect, test } from 'vitest';
import { fc } from '../support/property.js';

const awkward = fc.string({
  unit: fc.constantFrom(...' \t\n\r\\,="#0134a', 'é', '😀', '\udcfc', '\\040'),
});
const list = (...pairs) => pairs.map(([key, value = null]) => ({ key, value }));

describe('mangle and unmangle', () => {
  test('mangle escapes space, tab, newline and backslash, and nothing else', () => {
    expect(mangle('a b\tc\nd\\e,"#é\r')).toBe('a\\040b\\011c\\012d\\134e,"#é\r');
  });

  test.for([
    ['/srv/blue\\040fox', '/srv/blue fox'],
    ['/srv/a\\134040b', '/srv/a\\040b'],
    ['E:\\Tool\\bin\\', 'E:\\Tool\\bin\\'],
    ['\\04 \\048 \\400 \\x20', '\\04 \\048 \\400 \\x20'],
    ['caf\\303\\251', 'café'],
    ['m\\374ll\\040\\303', 'm\udcfcll \udcc3'],
  ])('unmangle(%j) is %j', ([text, expected]) => {
    expect(unmangle(text)).toBe(expected);
  });

  test('any text survives both', () => {
    fc.assert(fc.property(awkward, (text) => unmangle(mangle(text)) === text));
  });
});

describe('parseOptions', () => {
  test.for([
    ['', []],
    [',rw,,a=,b=c=d,', list(['rw'], ['a', ''], ['b', 'c=d'])],
    ['context="a:b:c:s0:c3,c9",mode=755', list(['context', 'a:b:c:s0:c3,c9'], ['mode', '755'])],
    ['a="",b="x"', list(['a', ''], ['b', 'x'])],
    ['lowerdir=/lo\\134\\054w\\040er', list(['lowerdir', '/lo\\,w er'])],
    ['rw,path=E:\\Tool Box\\bin', list(['rw'], ['path', 'E:\\Tool Box\\bin'])],
    ['lowerdir=/6"a,upperdir=/7"', list(['lowerdir', '/6"a'], ['upperdir', '/7"'])],
    ['a="open,b', list(['a', '"open'], ['b'])],
    [',a="open,b', list(['a', '"open'], ['b'])],
    ['a="x,b="y,z"', list(['a', '"x'], ['b', 'y,z'])],
    ['a\\075b=\\042c\\042', list(['a=b', '"c"'])],
  ])('%j', ([text, expected]) => {
    expect(parseOptions(text)).toEqual(expected);
  });

  test('keeps repeats in order, however many', () => {
    const layers = Array.from({ length: 200 }, (_, index) => `/var/lib/layers/${index}/diff`);
    const text = layers.map((layer) => `lowerdir+=${layer}`).join();
    expect(parseOptions(text)).toEqual(layers.map((value) => ({ key: 'lowerdir+', value })));
  });
});

describe('formatOptions', () => {
  test.for(['rw,a=', 'context="a:b:c:s0:c3,c9",mode=755', 'lowerdir=/lo\\134\\054w\\040er'])(
    'spells %j as the kernel does',
    (text) => {
      expect(formatOptions(parseOptions(text))).toBe(text);
    },
  );

  test('any list is read back', () => {
    const option = fc
      .record({ key: fc.oneof(awkward, fc.constant('context')), value: fc.option(awkward) })
      .filter(({ key, value }) => key !== '' || value !== null);
    fc.assert(
      fc.property(fc.array(option), (options) => {
        expect(parseOptions(formatOptions(options))).toEqual(options);
      }),
    );
  });
});

test.for([
  [() => mangle(1), '"text"'],
  [() => unmangle(null), '"text"'],
  [() => parseOptions(), '"text"'],
  [() => formatOptions('rw'), '"list"'],
  [() => formatOptions([null]), '"list[0]"'],
  [() => formatOptions([{ key: 'size', value: 1 }]), '"list[0].value"'],
  [() => formatOptions([{ key: '', value: null }]), 'a key or a value'],
])('%s is a TypeError', ([call, words]) => {
  expect(call).toThrow(TypeError);
  expect(call).toThrow(words);
});
