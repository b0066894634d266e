#include <utility>

#include "binding/exports.h"
#include "binding/filter.h"
#include "binding/operation.h"
#include "binding/path.h"
#include "binding/scope.h"
#include "namespaces/discovery.h"
#include "namespaces/locate.h"
#include "namespaces/mounts.h"

namespace fsinfo {
namespace {

// (ticket, descriptor or path, inode, id, the path's base, selection). With an inode, the path is
// only where to look first.
auto PrepareListNamespace(const Napi::CallbackInfo& info) {
  const int fd = info[1].IsNumber() ? ToInt(info[1]) : -1;
  const Path path = fd < 0 ? Path(ToBytes(info[1]), ToBytes(info[4])) : Path();
  KnownNamespace known{.inode = ToU64(info[2]), .id = ToU64(info[3]), .path = path.name};
  const bool use_statmount = Environment::Of(info.Env()).use_statmount();
  return [fd, path, known = std::move(known), use_statmount,
          filter = ToMountFilter(info[5])](Reply& reply) {
    const auto open = [&] {
      if (fd >= 0) return NamespaceFile::FromDescriptor(fd);
      return known.inode == 0 ? NamespaceFile::FromPath(path) : Reopen(known, use_statmount);
    };
    reply.EndWithMounts(ReadNamespace(open(), use_statmount, filter));
  };
}

// (ticket)
auto PrepareDiscoverNamespaces(const Napi::CallbackInfo& info) {
  return [use_statmount = Environment::Of(info.Env()).use_statmount()](Reply& reply) {
    const std::vector<KnownNamespace> all = DiscoverNamespaces(use_statmount);
    reply.PutU32(all.size());
    for (const KnownNamespace& known : all) {
      reply.PutU64(known.inode);
      reply.PutU64(known.id);
      reply.PutBytes(known.path);
      reply.PutU32(known.pids.size());
      for (const pid_t pid : known.pids) reply.PutU32(pid);
    }
  };
}

// (ticket, path, pid, max age)
auto PrepareLocate(const Napi::CallbackInfo& info) {
  const Scope scope = ToScope(info[2], info[3]);
  return [path = ToPath(info, info[1], scope.process.get()), scope](Reply& reply) {
    Locate(scope, path, reply);
  };
}

}  // namespace

void ExportNamespaces(Napi::Object exports) {
  ExportOperation<PrepareListNamespace>(exports, "listNamespace");
  ExportOperation<PrepareDiscoverNamespaces>(exports, "discoverNamespaces");
  ExportOperation<PrepareLocate>(exports, "locate");
}

}  // namespace fsinfo
