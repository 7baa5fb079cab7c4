#include "checker/source/exploration.h"

#include <algorithm>
#include <chrono>

#include "base/installation.h"
#include "runtime/wire.h"

namespace fenceline {

Exploration ReplayWorker::ask(const ExplorationRequest& request, const ShowCounts& show) {
  using Kind = ExplorationNews::Kind;
  constexpr double kGraceSeconds = 10;
  const auto deadline = std::chrono::steady_clock::now() +
                        std::chrono::duration<double>(request.seconds + kGraceSeconds);
  // It is given back only in a state to be asked again.
  std::unique_ptr<Process> process =
      process_ ? std::move(process_) : std::make_unique<Process>(Strings{helper_program(program_)});
  Process& worker = *process;
  worker.send(runtime::encode(request) + "\n");
  Exploration found;
  const auto add = [](auto& all, auto& more) { std::ranges::move(more, std::back_inserter(all)); };
  for (bool is_open = true; is_open && std::chrono::steady_clock::now() < deadline;) {
    is_open = worker.pump(200);
    std::string& output = worker.output();
    size_t start = 0;
    for (size_t end = 0; (end = output.find('\n', start)) != std::string::npos; start = end + 1) {
      auto news =
          runtime::decode<ExplorationNews>(std::string_view(output).substr(start, end - start));
      if (news.kind == Kind::kError) throw Error(news.error);
      if (news.kind == Kind::kRestart) found.gaps.clear();
      add(found.findings, news.findings);
      add(found.suspicions, news.suspicions);
      add(found.gaps, news.gaps);
      found.states.insert(news.states.begin(), news.states.end());
      found.uses.insert(news.uses.begin(), news.uses.end());
      if (news.kind == Kind::kProgress && show) show(news.counts);
      if (news.kind != Kind::kEnd) continue;
      found.counts = news.counts;
      output.clear();
      process_ = std::move(process);
      return found;
    }
    output.erase(0, start);
  }
  found.gaps.push_back({Unknown::Reason::kCorruption});
  return found;
}

Exploration ReplayWorker::explore(const ExplorationRequest& request, const ShowCounts& show) {
  Exploration found = ask(request, show);
  if (std::ranges::count(found.gaps, Unknown::Reason::kThreads, &TracedGap::reason) == 0)
    return found;
  process_.reset();
  program_ = "fenceline-replay-wide";
  return ask(request, show);
}

}  // namespace fenceline
