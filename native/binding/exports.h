#pragma once

#include <napi.h>

namespace fsinfo {

// One for each file of this folder that exports operations.
void ExportAttempt(Napi::Object exports);
void ExportBusy(Napi::Object exports);
void ExportContext(Napi::Object exports);
void ExportDevices(Napi::Object exports);
void ExportDrivers(Napi::Object exports);
void ExportProbe(Napi::Object exports);
void ExportMounting(Napi::Object exports);
void ExportNamespaces(Napi::Object exports);
void ExportPreparations(Napi::Object exports);
void ExportQueries(Napi::Object exports);
void ExportQuickLookup(Napi::Object exports);
void ExportSyscalls(Napi::Object exports);
void ExportUsage(Napi::Object exports);
void ExportWatch(Napi::Object exports);

}  // namespace fsinfo
