#include "check/court.h"

#include <fmt/format.h>

#include "decode/subject.h"
#include "lower/mapping.h"
#include "select/target.h"
#include "test/arch.h"

namespace fenceline {

std::string arch_of_model(const std::string& name, const std::string& likely) {
  if (!likely.empty() && table_for(likely).model == name) return likely;
  for (const std::string& arch : architectures()) {
    if (table_for(arch).model == name) return arch;
  }
  return "";
}

std::string language_model_of(const Test& test) {
  if (!test.mapping.empty()) return mapping_named(test.mapping).model;
  if (!test.linux_kernel) return "cpp20";
  // The kernel's model lacks some of C11's orders.
  const bool needs_c11 =
      test.uses_c11 && !model::decode(test, nullptr, model::Model::Dialect::kKernel).subject;
  return needs_c11 ? "cpp20" : "lkmm";
}

model::Decoded Court::decode(const Test& test, const model::Effort& effort) const {
  return compiled ? compiled->decode(effort, knows_cpu)
                  : model::decode(test, code(), model->dialect());
}

Court convene(const Test& test, std::string name, std::string arch,
              const std::optional<Strings>& features, const model::CatOptions& options,
              const std::string& compiler) {
  const bool compiles = test.native || !compiler.empty();
  if (arch.empty()) arch = test.arch;
  if (arch.empty() && compiles) arch = arch_of_model(lower_case(name), "");
  if (arch.empty() && compiles) arch = host_arch();
  if (name.empty() && !arch.empty()) name = table_for(arch).model;
  if (name.empty()) name = language_model_of(test);
  Court court{&model::model_named(name, options)};
  const bool is_for_language = court.model->is_for_language();
  const std::string own_arch = is_for_language ? "" : arch_of_model(lower_case(name), arch);
  if (arch.empty()) arch = own_arch;
  if (!test.is_portable() && arch != test.arch) {
    court.refusal = fmt::format("it is {} assembly, not {}", test.arch, arch);
  } else if (!arch.empty() && (is_for_language || (!own_arch.empty() && own_arch != arch))) {
    court.refusal = fmt::format("the model {} is not for {} code", name, arch);
  } else if (compiles && !why_not_compiled(test).empty()) {
    court.refusal = why_not_compiled(test);
  } else if (!arch.empty()) {
    // Without --features, the verdict must not depend on the machine that asks.
    const Target target = make_target(arch, features.value_or(Strings{}));
    court.arch = arch;
    court.knows_cpu = features.has_value();
    if (compiles) {
      court.compiled =
          std::make_shared<Compiled>(test, *target.table, target.features, compiler, true);
    } else {
      court.lowered = lower(test, *target.table, target.features);
    }
  }
  return court;
}

}  // namespace fenceline
