{
  # One unit compiles in a quarter of the time. File by file is for those who edit and compile again.
  'variables': {'sources_as%': 'unit'},
  'targets': [
    {
      'target_name': 'fsinfo',
      'sources': ['<!@(node scripts/native-sources.js <(sources_as))'],
      'include_dirs': ['native', "<!(node -p \"require('node-addon-api').include_dir\")"],
      'defines': [
        'FSINFO_VERSION="<!(node -p "require(\'./package.json\').version")"',
        'NAPI_VERSION=8',
        'NAPI_CPP_EXCEPTIONS',
        # A worker that is terminated in the middle of a call must not abort the process.
        'NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS',
      ],
      'cflags_cc!': ['-fno-exceptions', '-std=gnu++17'],
      'cflags_cc': ['-std=gnu++20', '-fexceptions', '-fvisibility=hidden', '-Wall', '-Wextra'],
      # On 32-bit ARM, GCC otherwise notes each use of a calling convention that it changed in 2017.
      'conditions': [['target_arch=="arm"', {'cflags_cc': ['-Wno-psabi']}]],
      # A thread stuck on a hung mount outlives the worker that loaded the addon, and needs its code.
      'ldflags': ['-Wl,-z,nodelete'],
      # From the environment, as CXXFLAGS and LDFLAGS are. The prebuilds for musl need it.
      'libraries': ['$(LDLIBS)'],
    },
  ],
}
