#include "checker/decode/subject.h"

#include <utility>

#include "checker/decode/decoder.h"
#include "checker/decode/tagging.h"
#include "ir/srcu_indices.h"

namespace fenceline::model {
namespace {

void set_first_values(const Thread& source, const MachineThread& machine, const RegisterFile& file,
                      SubjectThread& thread) {
  const auto first = [&](const std::string& name) -> Value& {
    return thread.initial[thread.routine.register_named(name)];
  };
  for (const RegisterUse& use : machine.registers) {
    const auto holds_lanes = [&](const Location& each) {
      return each.name == use.initial.location;
    };
    if (use.initial != Value{} && std::ranges::none_of(machine.vectors, holds_lanes))
      first(use.reg->name()) = use.initial;
  }
  for (const auto& [name, reg] : source.registers) {
    for (int lane = 0; lane < std::ssize(reg.lanes); ++lane) {
      const Lanes lanes = lanes_of(name);
      const int at = lane * lanes.type.bytes;
      const auto bits = static_cast<uint64_t>(Type{lanes.type.bytes, false}.wrap(reg.lanes[lane]));
      first(word_of_vector(*file.find(lanes.reg), at / 8)).number |=
          static_cast<int64_t>(bits << (at % 8 * 8));
    }
  }
}

SubjectThread decode_thread(const Test& test, int index, const Lowered& lowered,
                            const MachineThread& machine) {
  const RegisterFile& file = lowered.table->registers;
  SubjectThread thread;
  Decoder decoder(lowered, machine.code, test.vector_bytes);
  thread.routine = decoder.run(decoder_for(lowered.table->arch), [&] {
    for (int i = 0; i < std::ssize(test.question.observed); ++i) {
      const Observable& item = test.question.observed[i];
      if (item.thread != index || !item.is_lane()) continue;
      const int bytes = item.type.bytes;
      const Vector whole =
          decoder.vector(file.prefix + lanes_of(item.name).reg, (item.index + 1) * bytes);
      const Term result = decoder.hidden(item.label());
      decoder.assign(result, whole.lane(item.index, bytes));
      thread.results[i] = result.operand.reg;
    }
  });
  set_first_values(test.threads[index], machine, file, thread);
  for (const auto& [observable, reg] : machine.results)
    thread.results[observable] = thread.routine.register_named(reg->name());
  const Strings& names = thread.routine.registers;
  for (int reg = 0; lowered.is_as_written && reg < std::ssize(names); ++reg) {
    const MachineRegister* found = file.find(names[reg]);
    if (found == nullptr || found->kind != MachineRegister::Kind::kStack) continue;
    thread.initial[reg] = {kStacks.start(index)};
  }
  return thread;
}

}  // namespace

Subject subject_of_source(const Test& test, Model::Dialect dialect) {
  Subject subject{.test = &test,
                  .space = std::make_shared<AddressSpace>(test),
                  .is_kernel_source = dialect == Model::Dialect::kKernel};
  std::vector<Routine> routines = flatten_threads(test);
  for (const Thread& source : test.threads) {
    SubjectThread& thread = subject.threads.emplace_back(
        SubjectThread{std::move(routines[subject.threads.size()]), {}, {}});
    tag_accesses(thread.routine, dialect);
    for (const auto& [name, reg] : source.registers)
      thread.initial[thread.routine.register_named(name)] = reg.initial;
  }
  for (int index = 0; index < std::ssize(test.question.observed); ++index) {
    const Observable& item = test.question.observed[index];
    if (!item.is_register()) continue;
    SubjectThread& thread = subject.threads[item.thread];
    thread.results[index] = thread.routine.register_named(item.name);
  }
  return subject;
}

std::vector<const Subject*> Decoded::all() const {
  std::vector<const Subject*> subjects;
  if (subject) subjects.push_back(&*subject);
  for (const Subject& variant : variants) subjects.push_back(&variant);
  return subjects;
}

std::string word_of_vector(const MachineRegister& reg, int word) {
  return word == 0 ? reg.name() : reg.name() + "." + std::to_string(word);
}

Subject subject_for(const Test& test, const Table& table, const Features& features,
                    AddressSpace::Code code) {
  const std::optional<Tearing> tearing = table.tearing(features);
  code.address_bits = table.address_bits;
  code.has_tearing = tearing.has_value();
  return {.test = &test,
          .space = std::make_shared<AddressSpace>(test, std::move(code)),
          .is_code = true,
          .cas_may_forward = table.cas_may_forward,
          .has_plain_conditionals = table.has_plain_conditionals,
          .tearing = tearing};
}

Subject subject_of_code(const Test& test, const Lowered& lowered) {
  Subject subject = subject_for(test, *lowered.table, lowered.features);
  for (const MachineThread& machine : lowered.as_judged())
    subject.threads.push_back(
        decode_thread(test, static_cast<int>(subject.threads.size()), lowered, machine));
  return subject;
}

Decoded decode(const Test& test, const Lowered* lowered, Model::Dialect dialect) {
  try {
    return {lowered != nullptr ? subject_of_code(test, *lowered)
                               : subject_of_source(test, dialect)};
  } catch (const Unknown& unknown) {
    return {std::nullopt, unknown};
  }
}

}  // namespace fenceline::model
