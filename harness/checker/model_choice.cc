#include "checker/model_choice.h"

#include <fmt/format.h>

#include "checker/decode/subject.h"
#include "codegen/lower/mapping.h"
#include "codegen/target.h"
#include "frontend/common/table_reader.h"
#include "ir/arch.h"

namespace fenceline {

std::optional<Arch> arch_of_model(const std::string& name, std::optional<Arch> likely) {
  if (likely && table_for(*likely).model == name) return likely;
  for (const Arch arch : architectures()) {
    if (table_for(arch).model == name) return arch;
  }
  return std::nullopt;
}

std::string language_model_of(const Test& test) {
  if (!test.mapping.empty()) return mapping_named(test.mapping).model;
  if (!test.linux_kernel) return kCppModel;
  // The kernel's model lacks some of C11's orders.
  const bool needs_c11 =
      test.uses_c11 && !model::decode(test, nullptr, model::Model::Dialect::kKernel).subject;
  return needs_c11 ? kCppModel : kKernelModel;
}

model::Decoded ModelChoice::decode(const Test& test, const model::Effort& effort) const {
  return compiled ? compiled->decode(effort, knows_cpu)
                  : model::decode(test, code(), model->dialect());
}

ModelChoice choose_model(const Test& test, std::string name, std::optional<Arch> arch,
                         const std::optional<Strings>& features, const model::CatOptions& options,
                         const std::string& compiler) {
  if ((test.is_program() || test.structure() != nullptr) && name.empty() && !arch)
    name = kSourceModel;
  if (test.native() && !arch && lower_case(name) == kSourceModel)
    return {.model = &model::model_named(kSourceModel), .replays_source = true};
  const bool compiles = test.native() || !compiler.empty();
  if (!arch) arch = test.arch();
  if (!arch && compiles) arch = arch_of_model(lower_case(name));
  if (!arch && compiles) arch = host_arch();
  if (name.empty() && arch) name = table_for(*arch).model;
  if (name.empty()) name = language_model_of(test);
  ModelChoice choice{&model::model_named(name, options)};
  const bool is_for_language = choice.model->is_for_language();
  const std::optional<Arch> own_arch =
      is_for_language ? std::nullopt : arch_of_model(lower_case(name), arch);
  if (!arch) arch = own_arch;
  if (test.is_assembly() && arch != test.arch()) {
    choice.refusal = fmt::format("it is {} assembly, not {}", name_of(test.arch()), name_of(arch));
  } else if (arch && (is_for_language || (own_arch && own_arch != arch))) {
    choice.refusal = fmt::format("the model {} is not for {} code", name, name_of(arch));
  } else if (compiles && !why_not_compiled(test).empty()) {
    choice.refusal = why_not_compiled(test);
  } else if (arch) {
    // Without --features, the verdict must not depend on the machine that asks.
    const Target target = make_target(arch, features.value_or(Strings{}));
    choice.arch = arch;
    choice.knows_cpu = features.has_value();
    if (compiles) {
      choice.compiled =
          std::make_shared<Compiled>(test, *target.table, target.features, compiler, true);
    } else {
      choice.lowered = lower(test, *target.table, target.features);
    }
  }
  return choice;
}

}  // namespace fenceline
