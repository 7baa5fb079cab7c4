// Lets runtime::encode() and decode() carry the source checker's messages.
#include "ir/exploration.h"
#include "runtime/archive.h"

namespace fenceline {

void fields(auto& io, Invocation& x) { io(x.operation, x.value); }
void fields(auto& io, Scenario& x) { io(x.before, x.threads, x.after); }
void fields(auto& io, ScenarioRun& x) { io(x.mode, x.scenario, x.registers, x.may_fail, x.sought); }
void fields(auto& io, OrderTrial& x) { io(x.is_on, x.by_slot, x.by_origin); }
void fields(auto& io, SlotUse& x) { io(x.slot, x.origin, x.written, x.may_be_buffered); }
void fields(auto& io, ExplorationRequest& x) {
  io(x.library, x.seconds, x.patience, x.rounds, x.jobs, x.own_threads, x.most_executions,
     x.moves_memory, x.zeroes_memory, x.run, x.orders);
}
void fields(auto& io, Spot& x) {
  io(x.area, x.thread, x.region, x.number, x.offset, x.bytes, x.origin);
}
void fields(auto& io, TracedEvent& x) {
  io(x.kind, x.thread, x.order, x.bytes, x.spot, x.has_value, x.value, x.target, x.reads_from,
     x.call, x.stack, x.place_in_execution);
}
void fields(auto& io, MissingSynchronisation& x) {
  io(x.write, x.read, x.lacks_release, x.lacks_acquire);
}
void fields(auto& io, TracedFinding& x) {
  io(x.cause, x.object, x.parties, x.execution, x.events_left_out, x.missing, x.has_threads);
}
void fields(auto& io, TracedGap& x) {
  io(x.reason, x.thread, x.stack, x.object, x.number, x.has_threads);
}
void fields(auto& io, ExplorationCounts& x) {
  io(x.executions, x.blocked, x.hunted, x.estimate, x.has_mixed_sizes, x.reads_clock,
     x.always_notifies);
}
void fields(auto& io, ExplorationNews& x) {
  io(x.kind, x.findings, x.suspicions, x.gaps, x.states, x.counts, x.error, x.uses);
}

template std::string runtime::encode(ExplorationRequest);
template ExplorationRequest runtime::decode(std::string_view);
template std::string runtime::encode(ExplorationNews);
template ExplorationNews runtime::decode(std::string_view);

}  // namespace fenceline
