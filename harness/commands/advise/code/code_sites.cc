#include "commands/advise/code/code_sites.h"

#include <algorithm>

namespace fenceline::orders {
namespace {

constexpr unsigned kFailureShift = 3;

uint32_t strength_of(Order order, SlotKind kind) {
  constexpr uint32_t kAcquires = 1;
  constexpr uint32_t kReleases = 2;
  const uint32_t bits = order == Order::kSeqCst    ? 7
                        : order == Order::kAcqRel  ? 3
                        : order == Order::kAcquire ? kAcquires
                        : order == Order::kRelease ? kReleases
                                                   : 0;
  if (kind == SlotKind::kFailure) return (bits & ~kReleases) << kFailureShift;
  return bits & ~(kind == SlotKind::kLoad ? kReleases : kind == SlotKind::kStore ? kAcquires : 0);
}

// The weakest first.
std::vector<Choice> choices_for(SlotKind kind) {
  using enum Order;
  std::vector<Choice> choices;
  for (const Order order : {kRaw, kAcquire, kRelease, kAcqRel, kSeqCst}) {
    const uint32_t strength = strength_of(order, kind);
    if (order != kSeqCst && strength != strength_of(order, SlotKind::kUpdate)) continue;
    // C, and C++ before 17, let a failure be no stronger than a success.
    for (const Order failure : {kRaw, kAcquire, kSeqCst}) {
      const uint32_t more = strength_of(failure, SlotKind::kFailure);
      if (failure == kRaw || (kind == SlotKind::kCas && (more >> kFailureShift & ~strength) == 0))
        choices.push_back({order, failure, strength | more});
    }
  }
  return choices;
}

Operation operation_of(const Slot& slot) {
  constexpr std::array kByKind = {Operation::kLoad, Operation::kStore, Operation::kFetchAdd,
                                  Operation::kCas,  Operation::kCas,   Operation::kFence};
  return contains({"exchange", "test_and_set"}, slot.verb)
             ? Operation::kExchange
             : kByKind.at(static_cast<size_t>(slot.kind));
}

}  // namespace

CodeSites::CodeSites(const Documents& documents, const Slots& found, const std::set<SlotUse>& uses)
    : documents_(documents), found_(found) {
  for (const SlotUse& use : uses) {
    if (use.may_be_buffered) continue;
    origins_of_[use.slot].insert(use.origin);
    slots_of_[use.origin].insert(use.slot);
  }
  std::vector<Place> places;
  for (const auto& [slot, origins] : origins_of_) {
    if (found.slots[slot].kind == SlotKind::kFailure) continue;
    const bool is_by_caller = origins.size() > 1 && found.slots[slot].kind != SlotKind::kCas &&
                              std::ranges::all_of(origins, [&](int origin) {
                                return origin != 0 && slots_of_[origin].size() == 1;
                              });
    for (const int origin : is_by_caller ? origins : std::set{0}) places.push_back({slot, origin});
  }
  std::ranges::sort(places, {}, [&](const Place& place) {
    const Slot& slot = found.slots[place.slot];
    const Origin& origin = found.origins[place.origin];
    return place.origin != 0 ? std::pair(origin.document, origin.span.begin)
                             : std::pair(slot.document, slot.whole.begin);
  });
  for (const Place& place : places) add_site(place, uses);
}

void CodeSites::add_site(Place place, const std::set<SlotUse>& uses) {
  const Slot& slot = found_.slots[place.slot];
  Site site{.operation = operation_of(slot),
            .where = position_of(static_cast<int>(place.slot)),
            .choices = choices_for(slot.kind)};
  if (const Origin& origin = found_.origins[place.origin]; place.origin != 0)
    site.where = documents_.position_of(origin.document, origin.span.begin);
  std::string object = join(words(documents_.texts()[slot.document].text_of(slot.object)), " ");
  remove_prefix(object, "&");
  site.name = slot.kind == SlotKind::kFence
                  ? "fence"
                  : (slot.kind == SlotKind::kCas ? "compare_exchange" : slot.verb) +
                        (place.origin != 0 ? "" : " of " + object);
  std::array<std::set<uint32_t>, 2> strengths;  // of its order, and of its failure's
  for (const SlotUse& use : uses) {
    const size_t part = use.slot - place.slot;
    if (!use.may_be_buffered && part <= (slot.kind == SlotKind::kCas ? 1 : 0) &&
        (place.origin == 0 || use.origin == place.origin))
      strengths[part].insert(strength_of(use.written, found_.slots[use.slot].kind));
  }
  Choice all;
  for (const std::set<uint32_t>& part : strengths) {
    for (const uint32_t strength : part) all.strength |= strength;
    place.has_several |= part.size() > 1;
  }
  while (!all.is_at_most(site.choices[site.written])) ++site.written;
  sites_.push_back(std::move(site));
  places_.push_back(place);
}

Choices CodeSites::written() const {
  Choices choices;
  for (const Site& site : sites_) choices.push_back(site.written);
  return choices;
}

OrderTrial CodeSites::trial_of(const Choices& choices) const {
  OrderTrial trial{true, std::vector(found_.slots.size(), Order::kPlain),
                   std::vector(found_.origins.size(), Order::kPlain)};
  for (size_t i = 0; i < sites_.size(); ++i) {
    const Choice& choice = sites_[i].choices[choices[i]];
    (places_[i].origin != 0 ? trial.by_origin[places_[i].origin] : trial.by_slot[places_[i].slot]) =
        choice.order;
    if (sites_[i].operation == Operation::kCas) trial.by_slot[places_[i].slot + 1] = choice.failure;
  }
  return trial;
}

// Each access that it reaches must want the same, and take its order from nowhere else. One that
// has not been reached and has the same text might take its order from there too.
bool CodeSites::can_edit_origin(int origin, const std::map<size_t, Order>& wanted) const {
  const std::set<size_t>& slots = slots_of_.at(origin);
  const auto text_of = [&](const Slot& slot) {
    return documents_.texts()[slot.document].text_of(slot.order);
  };
  return origin != 0 && std::ranges::all_of(slots, [&](size_t index) {
           const Slot& slot = found_.slots[index];
           const bool is_elsewhere = slot.order != found_.origins[origin].span;
           for (size_t other = 0; is_elsewhere && other < found_.slots.size(); ++other) {
             if (!origins_of_.contains(other) && text_of(found_.slots[other]) == text_of(slot))
               return false;
           }
           return wanted.contains(index) && wanted.at(index) == wanted.at(*slots.begin()) &&
                  origins_of_.at(index).size() == 1 &&
                  (slot.kind != SlotKind::kFence || is_elsewhere ||
                   wanted.at(index) != Order::kRaw) &&
                  (slot.kind != SlotKind::kCas ||
                   found_.slots[index + 1].form != Slot::Form::kDerived ||
                   wanted.at(index + 1) == order_on_failure(wanted.at(index)));
         });
}

Respelling CodeSites::respelling_of(const Choices& choices, bool keeps_several) const {
  Respelling orders;
  for (size_t i = 0; i < sites_.size(); ++i) {
    if (choices[i] == sites_[i].written && (keeps_several || !places_[i].has_several)) continue;
    const Choice& choice = sites_[i].choices[choices[i]];
    (places_[i].origin != 0 ? orders.origins[places_[i].origin] : orders.slots[places_[i].slot]) =
        choice.order;
    if (sites_[i].operation == Operation::kCas) orders.slots[places_[i].slot + 1] = choice.failure;
  }
  const std::map<size_t, Order> wanted = orders.slots;
  for (const auto& [slot, order] : wanted) {
    const int origin = *origins_of_.at(slot).begin();
    if (!wanted.contains(*slots_of_.at(origin).begin()) || !can_edit_origin(origin, wanted))
      continue;
    orders.origins[origin] = order;
    orders.slots.erase(slot);
  }
  return orders;
}

Position CodeSites::position_of(int slot) const {
  if (slot == SlotUse::kUnmarked) return {};
  return documents_.position_of(found_.slots[slot].document, found_.slots[slot].whole.begin);
}

std::vector<Position> CodeSites::unreached() const {
  std::vector<Position> all;
  for (size_t index = 0; index < found_.slots.size(); ++index) {
    const Slot& slot = found_.slots[index];
    const std::string order = lower_case(documents_.texts()[slot.document].text_of(slot.order));
    const bool is_surely_atomic = slot.is_builtin || slot.form == Slot::Form::kFunction ||
                                  order.find("memory_order_") != std::string::npos ||
                                  order.find("memory_order::") != std::string::npos;
    if (!origins_of_.contains(index) && slot.kind != SlotKind::kFailure && is_surely_atomic &&
        !order.ends_with("relaxed"))
      all.push_back(position_of(static_cast<int>(index)));
  }
  return all;
}

OrderTrial strongest_trial(const Slots& found) {
  return {true, std::vector(found.slots.size(), Order::kSeqCst)};
}

std::string orders_text(const Site& site, size_t choice) {
  const Choice& each = site.choices[choice];
  const bool is_usual =
      site.operation != Operation::kCas || each.failure == order_on_failure(each.order);
  return word_for(each.order) + (is_usual ? "" : "/" + word_for(each.failure));
}

}  // namespace fenceline::orders
