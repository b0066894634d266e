/** The prebuilds. `arch` is Node's name of the processor, and `debian` is Debian's. */
const x64 = { arch: 'x64', debian: 'amd64', toolchain: 'x86_64-linux-gnu' };
const arm64 = { arch: 'arm64', debian: 'arm64', toolchain: 'aarch64-linux-gnu' };
const arm = { arch: 'arm', debian: 'armhf', toolchain: 'arm-linux-gnueabihf' };

export const TARGETS = [
  { ...x64, libc: 'glibc' },
  { ...x64, libc: 'musl' },
  { ...arm64, libc: 'glibc' },
  { ...arm64, libc: 'musl' },
  { ...arm, libc: 'glibc' },
].map((target) => ({
  ...target,
  name: `${target.arch}-${target.libc}`,
  file: `prebuilds/linux-${target.arch}/fsinfo.${target.libc}.node`,
}));
