// The allocator, and the functions on bytes.
#include <sys/mman.h>

#include <bit>
#include <cerrno>

#include "checker/emulate/call.h"

namespace fenceline::emulate {
namespace {

using model::kUsualAlignment;

// The largest aligned pieces, of up to eight bytes.
std::vector<std::pair<int64_t, int>> pieces_of(Call& call, int64_t one, int64_t other,
                                               int64_t bytes) {
  if (bytes < 0 || bytes > model::kMostObjectBytes) call.halt(Finding::Cause::kOutOfBounds);
  std::vector<std::pair<int64_t, int>> pieces;
  for (int64_t done = 0; done < bytes; done += pieces.back().second) {
    const auto fits = static_cast<int64_t>(
        std::bit_floor(static_cast<uint64_t>(std::min<int64_t>(bytes - done, 8))));
    const int64_t bits = (one + done) | (other + done) | fits;
    pieces.emplace_back(done, bits & -bits);
  }
  return pieces;
}

Word zeroed_block(Call& call, int64_t bytes, int64_t alignment) {
  // Where threads race, the zeros are writes that another can miss.
  const bool is_racing = call.cpu().phase() == Cpu::Phase::kRacing;
  const Word block = call.allocate({{bytes}}, alignment, !is_racing);
  if (is_racing && block != Datum{}) fill_bytes(call, block, {}, bytes);
  return block;
}

void describe_new(Descriptions& all) {
  for (const std::string name : {"_Znwm", "_Znam"}) {
    for (const std::string aligned : {"", "St11align_val_t"}) {
      for (const std::string nothrow : {"", "RKSt9nothrow_t"}) {
        all[name + aligned + nothrow] = [is_aligned = !aligned.empty(),
                                         throws = nothrow.empty()](Call& call) {
          call.result =
              call.allocate(call.argument(0), is_aligned ? call.number(1) : kUsualAlignment);
          if (throws && *call.result == Datum{}) call.halt(Unknown::Reason::kAllocationSize);
        };
      }
    }
  }
  all["_ZdlPv"] = all["_ZdaPv"] = all["free"];
}

}  // namespace

// All is read before any is written, as memmove has it.
void copy_bytes(Call& call, const Word& to, const Word& from, int64_t bytes) {
  const auto pieces = pieces_of(call, to.value, from.value, bytes);
  std::vector<Word> values;
  call.start_group();
  for (const auto& [at, size] : pieces)
    values.push_back(call.load(call.plus(from, at), size, Grouping::kSameInstruction));
  call.start_group();
  for (size_t i = 0; i < pieces.size(); ++i)
    call.store(call.plus(to, pieces[i].first), pieces[i].second, values[i],
               Grouping::kSameInstruction);
}

void fill_bytes(Call& call, const Word& to, const Word& byte, int64_t bytes) {
  const Word word =
      call.compute(Op::kMul, Call::narrowed(byte, {1, false}), {{0x0101'0101'0101'0101}});
  call.start_group();
  for (const auto& [at, size] : pieces_of(call, to.value, 0, bytes))
    call.store(call.plus(to, at), size, word, Grouping::kSameInstruction);
}

void describe_memory(Descriptions& all) {
  all["malloc"] = [](Call& call) {
    call.result = call.allocate(call.argument(0), kUsualAlignment);
  };
  all["free"] = [](Call& call) { call.free(call.argument(0)); };
  all["aligned_alloc"] = all["memalign"] = [](Call& call) {
    call.result = call.allocate(call.argument(1), call.number(0));
  };
  all["calloc"] = [](Call& call) {
    uint64_t bytes = 0;
    if (__builtin_mul_overflow(static_cast<uint64_t>(call.number(0)),
                               static_cast<uint64_t>(call.number(1)), &bytes))
      return call.give(0);
    call.result = zeroed_block(call, static_cast<int64_t>(bytes), kUsualAlignment);
  };
  all["posix_memalign"] = [](Call& call) {
    const int64_t alignment = call.number(1);
    if (alignment < 8 || !std::has_single_bit(static_cast<uint64_t>(alignment)))
      return call.give(EINVAL);
    const Word block = call.allocate(call.argument(2), alignment);
    if (block != Datum{}) call.store(call.argument(0), 8, block);
    call.give(block == Datum{} ? ENOMEM : 0);
  };
  all["realloc"] = [](Call& call) {
    const Word old = call.argument(0);
    const bool has_old = !call.is_null(old);
    const int64_t bytes = call.number(1);
    call.result = has_old && bytes == 0 ? Word{} : call.allocate({{bytes}}, kUsualAlignment);
    if (!has_old || (bytes != 0 && *call.result == Datum{})) return;
    copy_bytes(call, *call.result, old, std::min(bytes, call.bytes_of_block(old)));
    call.free(old);
  };
  all["mmap"] = [](Call& call) {
    if ((call.number(3, {4}) & (MAP_ANONYMOUS | MAP_FIXED)) != MAP_ANONYMOUS)
      call.give_up("mmap on a file or at a fixed address");
    call.result =
        call.allocate({{(call.number(1) + model::kPageAlignment - 1) & -model::kPageAlignment}},
                      model::kPageAlignment, true);
  };
  all["munmap"] = [](Call& call) {
    const int64_t address = call.argument(0).value;
    if (address != model::object_at(address) ||
        call.number(1) + model::kPageAlignment <= call.bytes_of_block(call.argument(0)))
      call.give_up("munmap on part of a mapping");
    call.free(call.argument(0));
    call.give(0);
  };
  describe_new(all);
  all["memmove"] = [](Call& call) {
    copy_bytes(call, call.argument(0), call.argument(1), call.number(2));
    call.result = call.argument(0);
  };
  all["memset"] = [](Call& call) {
    fill_bytes(call, call.argument(0), call.argument(1), call.number(2));
    call.result = call.argument(0);
  };
  all["bzero"] = [](Call& call) { fill_bytes(call, call.argument(0), {}, call.number(1)); };
}

}  // namespace fenceline::emulate
