// An addon that is one function: the bytes that malloc has handed out and not got back. Unlike the
// resident size, that moves by no more than what leaks.
#include <malloc.h>

#include "../../node_modules/node-api-headers/include/node_api.h"

static napi_value Allocated(napi_env env, napi_callback_info info) {
  (void)info;
  const struct mallinfo2 heap = mallinfo2();
  napi_value bytes = NULL;
  napi_create_double(env, (double)(heap.uordblks + heap.hblkhd), &bytes);
  return bytes;
}

NAPI_MODULE_INIT() {
  napi_create_function(env, "allocated", NAPI_AUTO_LENGTH, Allocated, NULL, &exports);
  return exports;
}
