#include "pool/gate.h"

#include "pool/open_gates.h"
#include "pool/pool.h"

namespace fsinfo {

GatePass::GatePass(const Gate& gate, IfRoom)
    : gate_(gate),
      counted_(Pool::OnPoolThread() && !OpenGates::AreOpen()),
      admitted_(!counted_ || Pool::TryEnter(gate)) {}

GatePass::GatePass(const Gate& gate) : GatePass(gate, IfRoom{}) {
  if (!admitted_) throw GateFull{gate};
}

GatePass::~GatePass() {
  if (counted_ && admitted_) Pool::Leave(gate_);
}

}  // namespace fsinfo
