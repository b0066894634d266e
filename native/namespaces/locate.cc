#include "namespaces/locate.h"

#include <fcntl.h>

#include "mounts/table.h"
#include "os/files.h"
#include "query/subject.h"

namespace fsinfo {
namespace {

// Empty if the file lies outside the root.
std::string RealPath(const View& view, int fd) {
  const std::string link = "/proc/self/fd/" + std::to_string(fd);
  const std::optional<std::string> path = ReadLinkAt(AT_FDCWD, link.c_str());
  if (!path) throw SystemError{errno, "readlink", errno == ENOENT ? "this needs /proc" : ""};
  if (view.process() == nullptr) return *path;
  return PathBelow(view.process()->ReadLink("root"), *path).value_or("");
}

}  // namespace

void Locate(const Scope& scope, const std::string& path, Reply& reply) {
  const Query query{.scope = scope, .target = path, .rules = {}};
  WithView(scope, [&](const View& view) {
    reply.Reset();
    const Subject subject = FindSubject(view, query, kNeedMount | kNeedIdentity);
    reply.PutMounts(subject.mount);
    reply.PutBytes(RealPath(view, subject.fd));
    reply.PutMounts(ReadTable(view));
  });
}

}  // namespace fsinfo
