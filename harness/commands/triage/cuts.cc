#include "commands/triage/cuts.h"

#include <algorithm>

#include "ir/instruction.h"

namespace fenceline {
namespace {

using IsGone = std::function<bool(const Observable&)>;

// The condition is a conjunction. Drops its parts that speak of something that is gone.
void drop_parts(Test& test, const IsGone& is_gone) {
  Question& question = test.question;
  if (question.condition.kind != Formula::Kind::kAnd)
    question.condition = {.kind = Formula::Kind::kAnd, .operands = {question.condition}};
  std::erase_if(question.condition.operands, [&](const Formula& part) {
    bool is_about_it = false;
    for_each_comparison(part, [&](const Formula& each) {
      is_about_it =
          is_about_it || is_gone(question.observed[each.observable]) ||
          (each.kind == Formula::Kind::kWithOther && is_gone(question.observed[each.other]));
    });
    return is_about_it;
  });
  question.shown = 0;
}

bool uses(const Thread& thread, const std::string& name, const Table& table) {
  const MachineRegister* reg =
      table.registers.find(lanes_of(name).count > 0 ? lanes_of(name).reg : name);
  return std::ranges::any_of(thread.assembly, [&](const AssemblyLine& line) {
    return !line.is_label() && std::ranges::count(table.registers.used_by(line.text), reg) > 0;
  });
}

// Calls `visit` on each name of a location that the threads or the memory start with.
void for_each_address(Test& test, const std::function<void(std::string&)>& visit) {
  for (Thread& thread : test.threads) {
    for (auto& entry : thread.registers) visit(entry.second.initial.location);
    for (AssemblyLine& line : thread.assembly) {
      if (line.is_label()) continue;
      line.text = rename_operands(line.text, [&](const std::string& word) {
        const std::string mark = word.starts_with('$') ? "$" : "";
        std::string name = word.substr(mark.size());
        if (test.find_location(name) != nullptr) visit(name);
        return mark + name;
      });
    }
  }
  for (Location& location : test.locations) {
    for (Value& value : location.initial) visit(value.location);
  }
}

Test without_thread(Test test, int thread) {
  drop_parts(test, [&](const Observable& item) { return item.thread == thread; });
  test.threads.erase(test.threads.begin() + thread);
  for (Observable& item : test.question.observed) {
    if (item.thread == thread) item.name.clear();
    if (item.thread > thread) --item.thread;
  }
  return test;
}

Test without_lines(Test test, int thread, long begin, long end, const Table& table) {
  Thread& own = test.threads[thread];
  own.assembly.erase(own.assembly.begin() + begin, own.assembly.begin() + end);
  drop_parts(test, [&](const Observable& item) {
    return item.thread == thread && !uses(own, item.name, table);
  });
  return test;
}

// With `gone` in the place of `kept`.
Test merged(Test test, const std::string& gone, const std::string& kept) {
  drop_parts(test,
             [&](const Observable& item) { return !item.is_register() && item.name == gone; });
  for_each_address(test, [&](std::string& name) { name = name == gone ? kept : name; });
  return test;
}

void add_mergers(const Test& test, std::vector<Test>& cuts) {
  for (const Location& gone : test.locations) {
    for (const Location& kept : test.locations) {
      if (&gone != &kept && gone.bytes() == kept.bytes() && !test.is_grouped(gone.name))
        cuts.push_back(merged(test, gone.name, kept.name));
    }
  }
}

}  // namespace

std::vector<Test> cuts_of(const Test& test, const Table& table) {
  constexpr long kLongestRun = 8;
  std::vector<Test> cuts;
  const int threads = static_cast<int>(test.threads.size());
  // Closing the gap that a thread leaves in the cycle takes a merger of the locations beside it.
  for (int thread = 0; threads > 1 && thread < threads; ++thread) {
    cuts.push_back(without_thread(test, thread));
    add_mergers(Test(cuts.back()), cuts);
  }
  for (long length = kLongestRun; length > 0; --length) {
    for (int thread = 0; thread < threads; ++thread) {
      for (long end = length; end <= std::ssize(test.threads[thread].assembly); ++end)
        cuts.push_back(without_lines(test, thread, end - length, end, table));
    }
  }
  add_mergers(test, cuts);
  for (const Observable& gone : test.question.observed) {
    drop_parts(cuts.emplace_back(test),
               [&](const Observable& item) { return item.whole_label() == gone.whole_label(); });
  }
  std::erase_if(cuts, [](const Test& cut) { return cut.question.condition.operands.empty(); });
  for (Test& cut : cuts) cut = without_leftovers(std::move(cut), table);
  return cuts;
}

Test without_leftovers(Test test, const Table& table) {
  std::set<std::string> needed;
  for_each_comparison(test.question.condition, [&](const Formula& each) {
    needed.insert({test.question.observed[each.observable].whole_label(), each.value.location});
    if (each.kind == Formula::Kind::kWithOther)
      needed.insert(test.question.observed[each.other].whole_label());
  });
  for (int index = 0; index < std::ssize(test.threads); ++index) {
    Thread& thread = test.threads[index];
    std::erase_if(thread.registers, [&](const auto& entry) {
      return !uses(thread, entry.first, table) &&
             !needed.contains(Observable{index, entry.first}.label());
    });
  }
  for_each_address(test, [&](const std::string& name) { needed.insert(name); });
  std::erase_if(test.locations, [&](const Location& each) {
    return !needed.contains(each.name) && !test.is_grouped(each.name);
  });
  return test;
}

}  // namespace fenceline
