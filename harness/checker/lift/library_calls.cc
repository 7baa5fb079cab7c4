#include "checker/lift/library_calls.h"

namespace fenceline::model {
namespace {

class Call {
 public:
  Call(Decoder& out, const Convention& convention, const std::string& name)
      : out_(out), convention_(convention), name_(name) {}

  bool decode() {
    if (name_ == "sched_yield") {
      give(0);
    } else if (name_.starts_with(kFindsThreadLocal)) {
      give(thread_pointer() + thread_local_offset());
    } else if (name_ == kMeasuresThreadLocal) {
      give(thread_local_offset());
    } else if (name_ == "pthread_self") {
      give(thread_pointer());
    } else if (name_ == "free" || name_.starts_with("_ZdlPv") || name_.starts_with("_ZdaPv")) {
      fill(argument(0), Fill::kFreed);  // the last two are operator delete, in the Itanium ABI
    } else {
      return allocate();
    }
    return true;
  }

 private:
  Term argument(size_t index) { return out_.hidden(convention_.arguments[index]); }
  void give(const Term& result) { out_.assign(out_.hidden(convention_.result), result); }
  Term thread_pointer() {
    return convention_.thread.empty() ? out_.thread_pointer() : out_.hidden(convention_.thread);
  }
  // Each variable is named by an entry in the library's table, and gets room by that entry's place.
  Term thread_local_offset() { return (argument(0) & 0xFF8) * 1024; }

  Term block(const Term& bytes, const Term& alignment, Fill content = Fill::kUnwritten) {
    return out_.produce({step::Allocate{content}, {bytes.operand, alignment.operand}});
  }

  void fill(const Term& address, Fill content) {
    out_.produce(
        {step::Access{.operation = Operation::kStore, .fill = content}, {address.operand}});
  }

  bool allocate() {
    if (name_.starts_with("_Znwm") || name_.starts_with("_Znam")) {  // operator new
      const bool is_aligned = name_.find("align_val_t") != std::string::npos;
      const Term fresh = block(argument(0), is_aligned ? argument(1) : kUsualAlignment);
      if (name_.find("nothrow") == std::string::npos)
        out_.halt_if(fresh.is(0), Finding::Cause::kException);
      give(fresh);
    } else if (name_ == "malloc") {
      give(block(argument(0), kUsualAlignment));
    } else if (name_ == "aligned_alloc" || name_ == "memalign") {
      give(block(argument(1), argument(0)));
    } else if (name_ == "calloc") {
      const Term bytes =
          argument(0).with(Op::kUnsignedHighMul, argument(1)).select(-1, argument(0) * argument(1));
      const Term fresh = block(bytes, kUsualAlignment, Fill::kZeros);
      fill(fresh, Fill::kZeros);
      give(fresh);
    } else if (name_ == "posix_memalign") {
      constexpr int64_t kNoMemory = 12;  // ENOMEM
      out_.halt_if(argument(1).with(Op::kBelow, 8), Unknown::Reason::kAllocationSize);
      const Term fresh = block(argument(2), argument(1));
      out_.unless(fresh.is(0), [&] { out_.store(8, argument(0), fresh); });
      give(fresh.is(0).select(kNoMemory, 0));
    } else {
      return false;
    }
    return true;
  }

  Decoder& out_;
  const Convention& convention_;
  const std::string& name_;
};

}  // namespace

bool decode_call(Decoder& out, const Convention& convention, const std::string& name) {
  return Call(out, convention, name).decode();
}

std::optional<Finding::Cause> fatal_call(const std::string& name) {
  using enum Finding::Cause;
  const std::string plain = demangled(name);
  if (contains({"__assert_fail", "__assert_perror_fail", "std::__glibcxx_assert_fail"}, plain))
    return kFailedAssert;
  if (contains({"abort", "std::terminate", "__cxa_pure_virtual", "__stack_chk_fail"}, plain))
    return kAbort;
  // A throw starts by making room for the exception.
  if (plain.starts_with("std::__throw_") || plain.starts_with("__cxa_throw") ||
      contains({"__cxa_allocate_exception", "__cxa_bad_cast", "__cxa_bad_typeid"}, plain))
    return kException;
  return std::nullopt;
}

}  // namespace fenceline::model
