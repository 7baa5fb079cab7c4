#include "decode/subject.h"

#include <utility>

#include "decode/decoder.h"
#include "decode/tagging.h"
#include "test/srcu_indices.h"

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
    if (use.initial != Value{} &&
        std::none_of(machine.vectors.begin(), machine.vectors.end(), holds_lanes))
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
  Subject subject{&test, {}, false, dialect == Model::Dialect::kKernel};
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

Datum datum_in_code(int64_t number, int address_bits) {
  if (kImage.holds(number)) return Datum::pointer(number, kPageAlignment, address_bits);
  if (!kStacks.holds(number) && !kThreadLocals.holds(number)) return {number};
  return Datum::pointer(number, kUsualAlignment, address_bits);
}

std::optional<Datum> constant_in(const Library& library, int64_t address, int bytes,
                                 int address_bits) {
  const std::optional<int64_t> number = library.constant(address, bytes);
  if (!number) return std::nullopt;
  const int64_t slot = address & -8;
  const auto offset = static_cast<int>(address - slot);
  const Library::Slot held = library.slot_at(slot);
  if (held == Library::Slot::kNumber) return Datum{*number};
  const int64_t target = library.constant(slot, 8).value_or(0);
  const Datum whole = held == Library::Slot::kAddress
                          ? datum_in_code(target, address_bits)
                          : Datum::unknown(held == Library::Slot::kWeak ? Ignorance::kWeakSymbol
                                                                        : Ignorance::kUndefined,
                                           target);
  return offset + bytes <= 8 ? whole.part(offset, bytes) : Datum::unknown(Ignorance::kUndefined);
}

Failure failure_of(const Halt& halt, const Culprit& culprit, const Step& step, const Datum& operand,
                   const Library* library) {
  const std::string named = step.kind == Step::Kind::kHalt ? step.op : "";
  if (const auto* cause = std::get_if<Finding::Cause>(&halt))
    return Finding{*cause, culprit, named};
  const auto reason = std::get<Unknown::Reason>(halt);
  if (library == nullptr) return Unknown{reason, culprit, named};
  if (reason == Unknown::Reason::kGlobal)
    return Unknown{reason, culprit, library->name_of(operand.value)};
  const std::string import = library->import_at(operand.value);
  if (reason == Unknown::Reason::kJumpTarget && !import.empty())
    return Unknown{Unknown::Reason::kCall, culprit, demangled(import)};
  return Unknown{reason, culprit, named};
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

Subject subject_for(const Table& table, const Features& features) {
  return {nullptr,
          {},
          table.cas_may_forward,
          false,
          true,
          table.tearing(features),
          table.has_plain_conditionals,
          table.address_bits};
}

Subject subject_of_code(const Test& test, const Lowered& lowered) {
  Subject subject = subject_for(*lowered.table, lowered.features);
  subject.test = &test;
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
