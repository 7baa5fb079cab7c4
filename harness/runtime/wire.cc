#include "runtime/wire.h"

#include "runtime/archive.h"

namespace fenceline::runtime {

// One list of fields serves both directions.
void fields(auto& io, Type& x) { io(x.bytes, x.is_signed); }
void fields(auto& io, Value& x) { io(x.number, x.location); }
void fields(auto& io, Observable& x) { io(x.thread, x.name, x.index, x.type); }
void fields(auto& io, Formula& x) {
  io(x.kind, x.observable, x.other, x.value, x.operands, x.comparison);
}
void fields(auto& io, Question& x) {
  io(x.observed, x.shown, x.quantifier, x.condition, x.filter, x.assertions, x.legends);
}
void fields(auto& io, Area& x) { io(x.name, x.bytes, x.alignment); }
void fields(auto& io, SteeredLine& x) { io(x.name, x.area, x.offset); }
void fields(auto& io, Place& x) { io(x.name, x.area, x.offset, x.type, x.initial); }
void fields(auto& io, Plane& x) { io(x.thread, x.shift); }
void fields(auto& io, Column& x) { io(x.plane, x.shift, x.bits, x.area, x.offset, x.bytes); }
void fields(auto& io, Allowed& x) { io(x.state, x.verdict, x.needs_overlap); }
void fields(auto& io, Schedule& x) {
  io(x.state, x.before, x.held, x.during, x.after, x.depths, x.holds_stores, x.touches, x.split);
}
void fields(auto& io, Setting& x) { io(x.name, x.value); }
void fields(auto& io, DataSection& x) { io(x.offset, x.bytes, x.first, x.relative, x.imported); }
void fields(auto& io, GlobalData& x) { io(x.use, x.name, x.why_kept, x.sections); }
void fields(auto& io, Plan& x) {
  io(x.threads, x.first_function, x.may_wait, x.has_heavy_fence, x.has_object, x.tries_orders,
     x.vector_bytes, x.steps, x.areas, x.places, x.question, x.planes, x.columns, x.allowed,
     x.schedules, x.finding, x.allows_no_others, x.bears_signals, x.globals, x.shared_lines,
     x.starts);
}
void fields(auto& io, Benchmark& x) {
  io(x.name, x.plan, x.timed_threads, x.sweep, x.private_locations, x.operations, x.table,
     x.instructions, x.mapping, x.compiler, x.code);
}
void fields(auto& io, Cpu& x) {
  io(x.id, x.package, x.node, x.last_cache, x.second_cache, x.core, x.core_type, x.kind);
}
void fields(auto& io, Request& x) {
  io(x.seconds, x.iterations, x.seed, x.cpus, x.placements, x.fixed, x.patience, x.until,
     x.is_simulated, x.is_synthetic, x.nodes, x.stress, x.hints, x.total_seconds, x.jobs);
}
void fields(auto& io, StateCount& x) {
  io(x.state, x.count, x.positive, x.verdict, x.fails_assert);
}
void fields(auto& io, Tally& x) { io(x.iterations, x.positive, x.seconds, x.states); }
void fields(auto& io, PlacementReport& x) {
  io(x.kind, x.copies, x.cpus, x.tally, x.settings, x.core_kind);
}
// A worker knows only what its threads did. The scheduler adds what it knows of the machine.
void fields(auto& io, Coverage& x) { io(x.met.bytes, x.roles, x.nodes_used); }
void fields(auto& io, Sighting& x) {
  io(x.state, x.cpus, x.count, x.node, x.settings, x.was_migrating);
}
void fields(auto& io, Report& x) {
  io(x.tally, x.oversubscribed, x.interrupted, x.ended_early, x.pinning_problem, x.cpu_quota,
     x.failure, x.failed_assert, x.placements, x.stress, x.coverage, x.sightings, x.overlapped,
     x.can_tell_overlap);
}
void fields(auto& io, Copy& x) { io(x.cpus, x.kind, x.core_kind, x.node); }
void fields(auto& io, Turn& x) { io(x.copies, x.spare, x.seconds, x.iterations, x.capacity); }
void fields(auto& io, Visit& x) { io(x.cpus, x.iterations, x.violations); }
void fields(auto& io, TurnReport& x) { io(x.total, x.coverage, x.visits); }

template std::string encode(Plan);
template Plan decode(std::string_view);
template std::string encode(Request);
template Request decode(std::string_view);
template std::string encode(Benchmark);
template Benchmark decode(std::string_view);
template std::string encode(Turn);
template Turn decode(std::string_view);
template std::string encode(TurnReport);
template TurnReport decode(std::string_view);
template std::string encode(Tally);
template Tally decode(std::string_view);
template std::string encode(Report);
template Report decode(std::string_view);

}  // namespace fenceline::runtime
