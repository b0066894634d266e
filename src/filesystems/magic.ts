/** The type with this statfs magic number; null where several share it, or none is known. */
export function fsNameOfMagic(magic: number): string | null {
  const names: Record<number, string> = {
    0x50495045: 'pipefs',
    0x534f434b: 'sockfs',
    0x09041934: 'anon_inodefs',
    0x6e736673: 'nsfs',
    0x58465342: 'xfs',
    0x9123683e: 'btrfs',
  };
  return names[magic] ?? null;
}
