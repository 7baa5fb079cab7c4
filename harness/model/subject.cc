#include "model/subject.h"

#include "model/decoder.h"

namespace fenceline::model {
namespace {

// A full fence is all that store_load can be built from. Linux's strengthening fences promise
// nothing by themselves.
Tags tags_for(Order order) {
  static const std::map<Order, Tags> tags = {{Order::kPlain, tag::kPlain},
                                             {Order::kDependent, tag_named("CON")},
                                             {Order::kAcquire, tag_named("ACQ")},
                                             {Order::kRelease, tag_named("REL")},
                                             {Order::kAcqRel, tag_named("ACQ_REL")},
                                             {Order::kSeqCst, tag_named("SC")},
                                             {Order::kOrdered, tag_named("SC")},
                                             {Order::kStoreLoad, tag_named("SC")},
                                             {Order::kLoadLoad, tag_named("LOAD_LOAD")},
                                             {Order::kLoadStore, tag_named("LOAD_STORE")},
                                             {Order::kStoreStore, tag_named("STORE_STORE")}};
  static const Tags relaxed = tag_named("RLX");
  const auto found = tags.find(order);
  return (found == tags.end() ? relaxed : found->second) |
         (order == Order::kPlain ? 0 : Tags{tag::kA});
}

Order write_half(Order order) {
  if (order == Order::kAcqRel) return Order::kRelease;
  return order == Order::kAcquire || order == Order::kDependent ? Order::kRaw : order;
}

void tag_access(Step& step) {
  if (step.operation == Operation::kFence) {
    step.tags = {tags_for(step.order == Order::kDependent ? Order::kAcquire : step.order)};
    return;
  }
  step.tags = {tags_for(order_on_failure(step.order)), tags_for(write_half(step.order)),
               tags_for(step.failure_order)};
  if (!step.is_on_lock) return;
  for (Tags& tags : step.tags) tags |= tag_named(step.operation == Operation::kStore ? "UL" : "LK");
}

// An ordered access is a seq_cst one between two seq_cst fences.
std::vector<Step> tagged(std::vector<Step> steps) {
  std::vector<Step> result;
  for (Step& step : steps) {
    const bool is_access = step.kind == Step::Kind::kAccess;
    if (is_access) tag_access(step);
    const bool is_fenced =
        is_access && step.order == Order::kOrdered && step.operation != Operation::kFence;
    const Step fence{.kind = Step::Kind::kAccess,
                     .where = step.where,
                     .operation = Operation::kFence,
                     .tags = {tags_for(Order::kSeqCst)}};
    if (is_fenced) result.push_back(fence);
    result.push_back(std::move(step));
    if (is_fenced) result.push_back(fence);
  }
  return result;
}

}  // namespace

Subject subject_of_source(const Test& test) {
  Subject subject{&test, {}};
  for (const Thread& source : test.threads) {
    SubjectThread& thread = subject.threads.emplace_back(SubjectThread{flatten(source), {}, {}});
    thread.routine.steps = tagged(std::move(thread.routine.steps));
    for (const auto& [name, reg] : source.registers)
      thread.initial[thread.routine.register_named(name)] = reg.initial;
  }
  for (int index = 0; index < std::ssize(test.question.observed); ++index) {
    const Observable& item = test.question.observed[index];
    if (!item.is_register()) continue;
    SubjectThread& thread = subject.threads[item.thread];
    thread.results[index] = thread.routine.register_named(item.name);
  }
  return subject;
}

Subject subject_of_code(const Test& test, const Lowered& lowered) {
  for (const Group& group : test.groups) {
    if (group.kind != Group::Kind::kStraddle) continue;
    throw Unknown{group.locations[0] + " straddles two cache lines, so its accesses may be torn"};
  }
  static const std::map<std::string, Decode> decoders = {
      {"x86_64", decode_x86_64}, {"aarch64", decode_aarch64}, {"ppc64le", decode_ppc64le}};
  const Table& table = *lowered.table;
  if (!decoders.contains(table.arch))
    throw Unknown{"the checker cannot read " + table.arch + " code"};
  Subject subject{&test, {}, table.arch == "aarch64"};
  for (const MachineThread& machine : lowered.threads) {
    SubjectThread& thread = subject.threads.emplace_back(
        SubjectThread{Decoder(table.registers, machine.code).run(decoders.at(table.arch)), {}, {}});
    for (const RegisterUse& use : machine.registers) {
      if (use.initial != Value{})
        thread.initial[thread.routine.register_named(use.reg->name())] = use.initial;
    }
    for (const auto& [index, reg] : machine.results)
      thread.results[index] = thread.routine.register_named(reg->name());
  }
  return subject;
}

}  // namespace fenceline::model
