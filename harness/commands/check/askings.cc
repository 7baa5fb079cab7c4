#include "commands/check/askings.h"

#include <algorithm>

#include "base/installation.h"
#include "checker/cat/tags.h"
#include "checker/model_choice.h"
#include "frontend/common/table_reader.h"

namespace fenceline {
namespace {

// Those that it has. One that none of the `archs` has is left to be refused.
void keep_features_of(Arch arch, const std::vector<Arch>& archs, Selection& selection) {
  if (!selection.features) return;
  std::erase_if(*selection.features, [&](const std::string& feature) {
    const auto has_it = [&](Arch each) {
      return table_for(each).features.contains(lower_case(feature));
    };
    return !has_it(arch) && std::ranges::any_of(archs, has_it);
  });
}

bool has_fence(const Test& test) {
  bool found = false;
  for (const Thread& thread : test.threads)
    walk(thread.body, [&](const Expr& expr) { found = found || expr.is(Operation::kFence); });
  return found;
}

// Sequential consistency, the machines, and then the languages.
Strings models_for(const Test& test) {
  Strings names = {kSequentialModel};
  for (const Arch arch : architectures()) names.push_back(table_for(arch).model);
  if (test.is_assembly()) return names;
  if (test.native() != nullptr || test.linux_kernel) {
    names.emplace_back(test.linux_kernel ? kKernelModel : kSourceModel);
    return names;
  }
  for (const std::string& name : shipped_names("configs/models", ".cat")) {
    // Java's would take no notice of a fence, and so answer for another test.
    const bool knows_fences = (model::model_named(name).tags & model::tag::kFence) != 0;
    if (!contains(names, name) && (knows_fences || !has_fence(test))) names.push_back(name);
  }
  return names;
}

}  // namespace

std::vector<Asking> askings_for(const std::optional<Test>& test, const Selection& selection,
                                const CheckRequest& request) {
  const Asking plain{selection, request};
  std::vector<Asking> all;
  for (const Arch arch : request.archs) {
    Selection& own = all.emplace_back(plain).selection;
    own.arch = arch;
    keep_features_of(arch, request.archs, own);
  }
  for (const std::string& name : test&& request.asks_all_models ? models_for(*test) : Strings{}) {
    Asking& own = all.emplace_back(plain);
    own.request.model = name;
    if (const std::optional<Arch> arch = arch_of_model(name))
      keep_features_of(*arch, architectures(), own.selection);
  }
  return all.empty() ? std::vector{plain} : all;
}

}  // namespace fenceline
