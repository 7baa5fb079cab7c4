#include "checker/lift/process_use.h"

#include <algorithm>
#include <cstring>

namespace fenceline {
bool is_users(const Library::Variable& variable) {
  static const Strings others = words(
      "fenceline_ completed. dtor_idx. object. DW.ref. __dso_handle __TMC_END__ __cpu_ "
      "__aarch64_have_ std::__ioinit");
  return std::ranges::none_of(
      others, [&](const std::string& each) { return demangled(variable.name).starts_with(each); });
}

namespace {

// The first of those functions that the library calls, or "".
std::string first_call(const Library& library, const std::string& names) {
  for (const std::string& name : words(names)) {
    const std::optional<int64_t> address = library.address_of(name);
    if (address && !library.import_at(*address).empty()) return name;
  }
  return "";
}

runtime::DataSection data_section(const Library& library, int64_t start, std::string bytes) {
  runtime::DataSection section{start - kCodeStart, std::ssize(bytes)};
  for (int64_t at = -start & 7; at + 8 <= section.bytes; at += 8) {
    const Library::Slot slot = library.slot_at(start + at);
    if (slot == Library::Slot::kNumber) continue;
    int64_t target = 0;
    std::memcpy(&target, &bytes[at], sizeof target);
    const bool is_own = slot == Library::Slot::kAddress && target < kImportsStart;
    (is_own ? section.relative : section.imported).push_back(at);
    target -= kCodeStart;
    std::memcpy(&bytes[at], &target, sizeof target);
  }
  section.first = bytes.substr(0, bytes.find_last_not_of('\0') + 1);
  return section;
}

}  // namespace

void add_process_use(const Library& library, runtime::Plan& plan) {
  // A signal would end such a wait early, or reach a handler of the test's own.
  plan.bears_signals =
      first_call(
          library,
          "sleep usleep nanosleep clock_nanosleep thrd_sleep pause poll ppoll select pselect "
          "epoll_wait sem_timedwait sem_clockwait sigwait sigtimedwait sigsuspend signal "
          "sigaction alarm setitimer syscall")
          .empty();
  if (!plan.bears_signals) plan.steps.clear();

  const auto variable = std::ranges::find_if(library.variables(), is_users);
  if (variable == library.variables().end()) return;
  runtime::GlobalData& globals = plan.globals;
  globals.name = demangled(variable->name);
  // What these make outlives an iteration, and a global may be the only record of it.
  const std::string lasting = first_call(library,
                                         "pthread_create thrd_create pthread_key_create tss_create "
                                         "__register_atfork __cxa_thread_atexit "
                                         "__cxa_thread_atexit_impl _ZNSt6thread4joinEv "
                                         "_ZNSt6thread6detachEv mmap mmap64 open open64 fopen "
                                         "pipe eventfd socket dlopen");
  globals.use =
      lasting.empty() ? runtime::GlobalData::Use::kReset : runtime::GlobalData::Use::kKept;
  if (!lasting.empty()) globals.why_kept = "the test calls " + demangled(lasting);
  for (const auto& [start, bytes] : library.data())
    globals.sections.push_back(data_section(library, start, bytes));
}

}  // namespace fenceline
