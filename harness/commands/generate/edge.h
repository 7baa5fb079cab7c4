// One thread's part of a cycle: its accesses, and what joins each to the next.
#pragma once

#include <string>
#include <vector>

#include "ir/operation.h"

namespace fenceline::cycles {

struct Access {
  bool is_write = false;
  Order order = Order::kRaw;
  bool is_update = false;  // made by a read-modify-write

  bool operator==(const Access&) const = default;
};

struct Link {
  // In the order that names list them.
  enum class Kind { kFence, kAddress, kData, kControl, kProgramOrder, kSameLocation };

  Kind kind = Kind::kProgramOrder;
  Order fence = Order::kRaw;

  bool operator==(const Link&) const = default;
};

struct Edge {
  std::vector<Access> accesses;
  std::vector<Link> links{};  // one fewer; none in a thread that only writes

  // "WR", or "W"
  [[nodiscard]] std::string ends() const;
  // As parse_edges() reads it.
  [[nodiscard]] std::string name() const;
  // "W rfi R addr R"
  [[nodiscard]] std::string spelt_out() const;
  // Of two threads that could change places, the one with the lower key goes first.
  [[nodiscard]] std::vector<int> key() const;
  // Whether an acq_rel fence is between a write and a read. It promises them nothing, so even where
  // it becomes a full fence it is no weakening of one.
  [[nodiscard]] bool has_idle_fence() const;
  // The edges that have one thing weakened or taken away.
  [[nodiscard]] std::vector<Edge> weakenings() const;
  bool operator==(const Edge&) const = default;
};

// The edges that a name such as "rfi-addr" stands for: one for each pair of ends that it fits.
std::vector<Edge> parse_edges(const std::string& name, const Strings& other_choices);

}  // namespace fenceline::cycles
