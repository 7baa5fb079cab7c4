// An execution, as much of it as a picture shows.
#pragma once

#include <string>
#include <vector>

namespace fenceline {

struct Sketch {
  struct Event {
    int thread = 0;
    std::string label;
  };
  struct Edge {
    int from = 0;
    int to = 0;
    std::string name;
    bool is_in_cycle = false;  // that the model forbids
  };

  std::string title{};
  std::vector<Event> events{};  // by thread, and then in program order
  std::vector<Edge> edges{};
};

}  // namespace fenceline
