#include "campaign/check.h"

#include <fmt/format.h>

#include "base/parallel.h"
#include "campaign/target.h"
#include "model/explain.h"
#include "test/arch.h"

namespace fenceline {
namespace {

// A model, and the code that it is asked about.
struct Court {
  const model::Model* model = nullptr;
  std::optional<Lowered> lowered{};
  std::string refusal{};

  [[nodiscard]] const Lowered* code() const { return lowered ? &*lowered : nullptr; }
};

// The architecture whose model this is, if any.
std::string arch_of_model(const std::string& name, const std::string& likely) {
  if (!likely.empty() && table_for(likely).model == name) return likely;
  for (const std::string& arch : architectures()) {
    if (table_for(arch).model == name) return arch;
  }
  return "";
}

// A machine's model is asked about the test as lowered for that machine.
Court convene(const Test& test, std::string name, std::string arch,
              const std::optional<Strings>& features) {
  if (arch.empty()) arch = test.arch;
  if (name.empty()) name = arch.empty() ? "cpp20" : table_for(arch).model;
  Court court{&model::model_named(name)};
  const bool is_for_language = court.model->is_for_language();
  const std::string own_arch = is_for_language ? "" : arch_of_model(lower_case(name), arch);
  if (arch.empty()) arch = own_arch;
  if (!test.is_portable() && arch != test.arch) {
    court.refusal = fmt::format("it is {} assembly, not {}", test.arch, arch);
  } else if (!arch.empty() && (is_for_language || (!own_arch.empty() && own_arch != arch))) {
    court.refusal = fmt::format("the model {} is not for {} code", name, arch);
  } else if (!arch.empty()) {
    // Without --features, the verdict must not depend on the machine that asks.
    const Target target = make_target(arch, features.value_or(Strings{}));
    court.lowered = lower(test, *target.table, target.features);
  }
  return court;
}

std::string observation_of(const model::Judgement& judgement, const Test& test) {
  return judgement.unknown.empty() ? std::string(name_of(judgement.observation(test.question)))
                                   : "unknown";
}

void record(const model::Judgement& judgement, const Test& test, Checked& checked) {
  const Question& question = test.question;
  checked.observation = observation_of(judgement, test);
  checked.reason = judgement.unknown;
  checked.is_bounded = judgement.is_bounded;
  checked.is_racy = judgement.is_racy();
  for (const State& state : judgement.states)
    checked.states.push_back({question.spell(state), 0, question.condition.holds(state)});
  for (const model::Raised& flag : judgement.flags)
    checked.flags.push_back({flag.name, flag.events});
}

void verify(const Expectation& expectation, const Test& test, const Court& asked,
            Checked& checked) {
  Checked::Expected entry{expectation.model, std::string(name_of(expectation.observation)),
                          checked.observation, expectation.where};
  try {
    const Court court = convene(test, expectation.model, "", {});
    if (!court.refusal.empty()) throw Error(court.refusal);
    const bool is_the_same = court.model == asked.model && checked.features.empty() &&
                             court.lowered.has_value() == asked.lowered.has_value();
    model::Judgement judgement;
    if (!is_the_same) {
      judgement = model::judge(test, court.code(), *court.model, false);
      entry.found = observation_of(judgement, test);
    }
    if (entry.found == "unknown") {
      throw Error(fmt::format("what {} allows is unknown, because {}", expectation.model,
                              is_the_same ? checked.reason : judgement.unknown));
    }
  } catch (const Error& error) {
    throw Error(expectation.where, error.what());
  }
  checked.expected.push_back(std::move(entry));
}

void check_test(const Test& test, const Campaign& campaign, const CheckRequest& request,
                Checked& checked) {
  checked.quantifier = test.question.quantifier;
  checked.condition = test.question.spell(test.question.condition);
  const Court court = convene(test, request.model, campaign.arch, campaign.features);
  checked.model = court.model->name;
  if (!court.refusal.empty()) {
    checked.status = Status::kSkipped;
    checked.message = court.refusal;
    return;
  }
  if (court.lowered) {
    checked.arch = court.lowered->table->arch;
    checked.features = campaign.features.value_or(Strings{});
  }
  record(model::judge(test, court.code(), *court.model), test, checked);
  if (request.explains && checked.reason.empty()) {
    const model::Explanation explanation = model::explain(test, court.code(), *court.model);
    checked.explanation = explanation.text;
    checked.graphviz = explanation.graphviz;
  }
  const bool is_chosen = !request.model.empty() || !campaign.arch.empty();
  for (const Expectation& expectation : test.expectations) {
    if (!is_chosen || expectation.model == checked.model) verify(expectation, test, court, checked);
  }
}

}  // namespace

std::vector<Checked> check_campaign(const Campaign& campaign, const CheckRequest& request) {
  if (!request.model.empty()) model::model_named(request.model);
  const std::vector<Selected> selected = select_tests(campaign.paths);
  std::vector<Checked> results(selected.size());
  parallel_for(selected.size(), std::thread::hardware_concurrency(), [&](size_t i) {
    Checked& checked = results[i];
    checked.name = selected[i].name;
    checked.file = selected[i].file;
    checked.message = selected[i].error;
    try {
      if (selected[i].test) check_test(*selected[i].test, campaign, request, checked);
    } catch (const Error& error) {
      checked.message = error.describe(checked.file);
    }
    if (checked.status == Status::kOk && !checked.message.empty()) checked.status = Status::kError;
  });
  return results;
}

}  // namespace fenceline
