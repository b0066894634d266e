# Development builds through cmake-js: compile commands, sanitizers, warnings as errors.
# Installs use binding.gyp. Both take their sources from scripts/native-sources.js.
cmake_minimum_required(VERSION 3.19)
project(fsinfo CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(SANITIZE "" CACHE STRING "A value for -fsanitize=, such as address,undefined")

execute_process(
  COMMAND node scripts/native-sources.js
  WORKING_DIRECTORY ${CMAKE_SOURCE_DIR}
  OUTPUT_VARIABLE sources)
separate_arguments(sources UNIX_COMMAND "${sources}")

file(READ package.json package)
string(JSON version GET "${package}" version)

add_library(fsinfo SHARED ${sources})
set_target_properties(fsinfo PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(fsinfo PRIVATE native)
target_include_directories(fsinfo SYSTEM PRIVATE ${CMAKE_JS_INC})
target_compile_definitions(fsinfo PRIVATE FSINFO_VERSION="${version}"
  NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
target_compile_options(fsinfo PRIVATE -Wall -Wextra -Wshadow -Werror)
target_link_options(fsinfo PRIVATE -Wl,-z,nodelete)

if(SANITIZE)
  # CI waits longer for these builds than for the code that they make.
  set_target_properties(fsinfo PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(fsinfo PRIVATE
    -O0 -g1 -fsanitize=${SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  # This check opens a pipe, and so reports a fault whenever a test leaves no descriptor free.
  target_compile_options(fsinfo PRIVATE -fno-sanitize=vptr)
  # These catch an index that is out of range but still inside its allocation.
  target_compile_definitions(fsinfo PRIVATE _GLIBCXX_ASSERTIONS)
  # Without -Bsymbolic, Node's own copies of templates such as shared_ptr would take the place of
  # the instrumented ones.
  target_link_options(fsinfo PRIVATE -fsanitize=${SANITIZE} -Wl,-Bsymbolic)
endif()
