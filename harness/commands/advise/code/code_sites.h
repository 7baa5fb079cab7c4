// What advice may choose in real code, given what a marked copy has shown of its slots.
#pragma once

#include <set>

#include "commands/advise/cheapest.h"
#include "commands/advise/code/documents.h"
#include "commands/advise/code/rewriting.h"

namespace fenceline::orders {

class CodeSites {
 public:
  // A site is an access. But where each of several callers passes it an order, a site is a caller.
  CodeSites(const Documents& documents, const Slots& found, const std::set<SlotUse>& uses);

  // In the order of the text.
  [[nodiscard]] const std::vector<Site>& sites() const { return sites_; }
  [[nodiscard]] Choices written() const;
  [[nodiscard]] OrderTrial trial_of(const Choices& choices) const;
  // An access that has had several orders keeps them, if it is given the strongest of those and
  // `keeps_several`.
  [[nodiscard]] Respelling respelling_of(const Choices& choices, bool keeps_several) const;
  // Of a slot, or of an unmarked access.
  [[nodiscard]] Position position_of(int slot) const;
  // Accesses with an order that is not relaxed, that no execution has reached.
  [[nodiscard]] std::vector<Position> unreached() const;

 private:
  struct Place {
    size_t slot = 0;
    int origin = 0;  // if the site is one
    bool has_several = false;
  };

  void add_site(Place place, const std::set<SlotUse>& uses);
  [[nodiscard]] bool can_edit_origin(int origin, const std::map<size_t, Order>& wanted) const;

  const Documents& documents_;
  const Slots& found_;
  std::map<size_t, std::set<int>> origins_of_;  // by slot that has been reached
  std::map<int, std::set<size_t>> slots_of_;    // by origin
  std::vector<Site> sites_;
  std::vector<Place> places_;
};

// Every slot `seq_cst`.
OrderTrial strongest_trial(const Slots& found);

// "release", or for a compare-exchange perhaps "acq_rel/relaxed".
std::string orders_text(const Site& site, size_t choice);

}  // namespace fenceline::orders
