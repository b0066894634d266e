// Usage: npm run fuzz [-- SECONDS]. Builds test/fuzz/target.cc with libFuzzer, and runs it.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';

const HOME = 'build/fuzz';
const SOURCES = [
  'test/fuzz/target.cc',
  'native/mountinfo/document.cc',
  'native/mountinfo/parser.cc',
  'native/record/mount_list.cc',
  'native/record/option_words.cc',
  'native/statmount/decoder.cc',
];

const MOUNTINFO_SEED = String.raw`21 1 8:1 / / rw,relatime shared:1 - ext4 /dev/sda1 rw,sync,mand
22 21 0:5 /a//deleted /blue\040fox ro,nosuid,noatime master:3 propagate_from:2 unbindable - tmpfs  ro
23 21 0:6 / /m rw,idmapped future:1 - fuse.sshfs - rw,path=E:\Tool Box,x="a,b"
`;

function statmountSeed() {
  const strings = Buffer.from('\0/\0/srv\0fuse\0sshfs\0host:\0a=1,b\0a=1\0b\0');
  const fixed = Buffer.alloc(512);
  const words = {
    0: 512 + strings.length,
    4: 25,
    8: 0x7ff,
    36: 8,
    104: 1,
    108: 3,
    120: 13,
    124: 19,
    128: 2,
    132: 31,
  };
  for (const [offset, value] of Object.entries(words)) fixed.writeUInt32LE(value, Number(offset));
  return Buffer.concat([fixed, strings]);
}

mkdirSync(`${HOME}/corpus`, { recursive: true });
writeFileSync(`${HOME}/corpus/mountinfo`, MOUNTINFO_SEED);
writeFileSync(`${HOME}/corpus/statmount`, statmountSeed());

const flags =
  '-std=gnu++20 -g -O1 -Inative -D_GLIBCXX_ASSERTIONS -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all';
execFileSync('clang++', [...flags.split(' '), ...SOURCES, '-o', `${HOME}/target`], {
  stdio: 'inherit',
});

const seconds = Number(process.argv[2] ?? 30);
const options = [
  `-max_total_time=${seconds}`,
  '-verbosity=0',
  '-print_final_stats=1',
  `-artifact_prefix=${HOME}/`,
];
process.exitCode =
  spawnSync(`${HOME}/target`, [...options, `${HOME}/corpus`], { stdio: 'inherit' }).status ?? 1;
