// From the steps of an instruction to whole accesses.
#include "checker/emulate/cpu.h"

namespace fenceline::emulate {
namespace {

using namespace model;

// Whether two steps are the halves of one access, which may then be atomic.
bool is_second_half(const step::Access& access) {
  const Tags tags = access.tags.read | access.tags.write;
  return access.grouping == Grouping::kSameAccess ||
         (access.grouping != Grouping::kNone && (tags & (tag::kExclusive | tag::kRmw)) != 0);
}

Word joined_halves(const Word& low, const Word& high, int bytes, Origins& origins) {
  Word both = low;
  static_cast<Datum&>(both) = low.part(0, bytes).with_part(bytes, high.part(0, bytes));
  both.depend_on(high, origins);
  return both;
}

}  // namespace

Word Cpu::access(const LinkedCode::Piece& piece, const Step& step) {
  const auto& own = step.get<step::Access>();
  if (own.is_fence()) {
    fence(own.tags.fence);
    return {};
  }
  const int bytes = own.type.bytes;
  Access access{input(step, 0), bytes,
                own.operation == Operation::kStore ? own.tags.write : own.tags.read, own.grouping};
  if (own.operation > Operation::kStore) return update(step, access);
  const auto next =
      std::find_if(piece.steps.begin() + static_cast<long>(step_) + 1, piece.steps.end(),
                   [](const Step& each) { return each.access() != nullptr; });
  const bool has_half = next != piece.steps.end() && is_second_half(*next->access());
  if (own.operation == Operation::kLoad) {
    if (is_second_half(own)) return held_half_;
    if (has_half) access.bytes *= 2;
    if (has_half && (next->access()->grouping != Grouping::kSameAccess ||
                     access.address.value % access.bytes != 0))
      access.whole_within = bytes;
    Value value = load(access);
    if ((access.tags & (tag::kExclusive | tag::kRmw)) == tag::kExclusive)
      reservation_ = {access.address.value, access.bytes, state_.events};
    if (has_half && bytes < 8) {
      value[1] = value[0];
      for (const int half : {0, 1})
        static_cast<Datum&>(value.at(half)) = value.at(half).part(half * bytes, bytes);
    }
    held_half_ = value[1];
    return value[0];
  }
  Value value = {input(step, 1)};
  if (is_second_half(own)) {
    access.address = compute(Op::kSub, access.address, {{bytes}});
    access.bytes *= 2;
    access.grouping = Grouping::kNone;
    if (access.address.value % access.bytes != 0) access.whole_within = bytes;
    value = bytes == 8 ? Value{held_half_, value[0]}
                       : Value{joined_halves(held_half_, value[0], bytes, process_->origins)};
  } else if (has_half) {
    held_half_ = value[0];
    access.bytes *= 2;
  }
  access.is_paired = (access.tags & (tag::kExclusive | tag::kRmw)) != 0;
  if ((access.tags & (tag::kExclusive | tag::kRmw)) == tag::kExclusive && !is_second_half(own))
    return store_conditionally(access, value, !has_half);
  if (!has_half) store(access, value);
  return {};
}

// Gives 0 if it succeeds. Unless it `is_whole`, the store is left to its second half.
Word Cpu::store_conditionally(const Access& access, const Value& value, bool is_whole) {
  const Reservation reserved = std::exchange(reservation_, {});
  const bool is_plain = process_->code.table().has_plain_conditionals;
  if (reserved.address == 0 && is_plain) return {{1}};
  if (reserved.address != access.address.value || reserved.events != state_.events)
    halt(Reason::kUnreserved);
  if (reserved.bytes != access.bytes) halt(Reason::kReservationSize);
  const bool is_event = phase_ == Phase::kRacing && last_->from != nullptr &&
                        last_->from->address == reserved.address && last_->from->is_read();
  if (is_event && variant_of_read(2) == 1) {
    ++state_.bad_luck;
    return {{1}, {}, 0, true};
  }
  const Origin own = is_event ? process_->origins.only(state_.events) : 0;
  if (is_whole) store(access, value);
  return {{0}, is_plain ? Sources{own, own} : Sources{}, own};
}

Word Cpu::update(const Step& step, Access access) {
  Origins& origins = process_->origins;
  const auto& own = step.get<step::Access>();
  const bool is_cas = own.operation == Operation::kCas;
  Word old = load(access)[0];
  Word value = input(step, is_cas ? 2 : 1);
  if (is_cas) {
    Word expected = input(step, 1);
    static_cast<Datum&>(expected) = expected.part(0, access.bytes);
    if (known(compute(Op::kEq, old, expected)) == 0) return old;
    value.from.picked =
        origins.join(value.from.picked, origins.join(expected.from.picked, old.from.direct));
    // The result may come from the expected value instead. That allows all that the other way does,
    // unless the expected value was read from somewhere else.
    bool is_from_elsewhere = false;
    for (const Branch* event = last_; expected.from.picked != 0 && event->from != nullptr;
         event = event->from->before)
      is_from_elsewhere |= origins.has(expected.from.picked, event->from->index) &&
                           event->from->address != access.address.value;
    if (process_->code.table().cas_may_forward && old.from.direct != 0 &&
        (!is_from_elsewhere || variant_of_read(2) == 0))
      old.from = origins.join(expected.from, {0, old.from.direct});
  } else if (own.operation != Operation::kExchange) {
    static_cast<Datum&>(value) = updated(own.operation, own.type, old, value);
    value.depend_on(old, origins);
  }
  access.tags = own.tags.write;
  access.is_paired = true;
  store(access, {value});
  static_cast<Datum&>(old) = old.as(own.type);
  return old;
}

}  // namespace fenceline::emulate
