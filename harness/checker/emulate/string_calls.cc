// The functions that search and compare bytes, one at a time.
#include "checker/emulate/call.h"

namespace fenceline::emulate {
namespace {

constexpr int64_t kEndless = INT64_MAX;

int64_t byte_at(Call& call, const Word& start, int64_t offset) {
  return call.known(call.load(call.plus(start, offset), 1));
}

int64_t limit_in(Call& call, size_t index) {
  return call.number(index) < 0 ? kEndless : call.number(index);
}

int64_t length_of(Call& call, const Word& text, int64_t most = kEndless) {
  int64_t length = 0;
  while (length < most && byte_at(call, text, length) != 0) ++length;
  return length;
}

// Libraries agree only on the sign of the result.
void compare(Call& call, int64_t most, bool stops_at_zero) {
  for (int64_t i = 0; i < most; ++i) {
    const bool is_word = !stops_at_zero && most - i >= 8 && (call.argument(0).value + i) % 8 == 0 &&
                         (call.argument(1).value + i) % 8 == 0;
    // Whole words keep what is known of the addresses in them.
    const int bytes = is_word ? 8 : 1;
    const Word a = call.load(call.plus(call.argument(0), i), bytes);
    const Word b = call.load(call.plus(call.argument(1), i), bytes);
    if (call.are_equal(a, b)) {
      if (stops_at_zero && call.known(a) == 0) break;
      i += bytes - 1;
      continue;
    }
    Word difference = a;
    difference.depend_on(b, call.process().origins);
    const bool is_less = __builtin_bswap64(a.value) < __builtin_bswap64(b.value);
    static_cast<Datum&>(difference) = {is_less ? -1 : 1};
    if (!a.is_known() || !b.is_known())
      static_cast<Datum&>(difference) = *apply(
          Op::kOr, Datum::unknown(std::max<model::Ignorance>(a.doubt.reason, b.doubt.reason)), {1});
    call.result = difference;
    return;
  }
  call.give(0);
}

void find(Call& call, int64_t most, bool stops_at_zero, bool wants_last = false) {
  const int64_t wanted = call.number(1, {1, false});
  call.give(0);
  for (int64_t i = 0; i < most; ++i) {
    const int64_t byte = byte_at(call, call.argument(0), i);
    if (byte == wanted) call.result = call.plus(call.argument(0), i);
    if ((byte == wanted && !wants_last) || (stops_at_zero && byte == 0)) return;
  }
}

// Gives the end of the copy.
Word copy_text(Call& call, const Word& to, const Word& from, int64_t most = kEndless) {
  const int64_t length = length_of(call, from, most);
  copy_bytes(call, to, from, length);
  call.store(call.plus(to, length), 1, {});
  return call.plus(to, length);
}

void duplicate(Call& call, int64_t most) {
  const int64_t length = length_of(call, call.argument(0), most);
  call.result = call.allocate({{length + 1}}, model::kUsualAlignment);
  copy_text(call, *call.result, call.argument(0), length);
}

}  // namespace

void describe_strings(Descriptions& all) {
  all["strlen"] = [](Call& call) { call.give(length_of(call, call.argument(0))); };
  all["strnlen"] = [](Call& call) {
    call.give(length_of(call, call.argument(0), limit_in(call, 1)));
  };
  all["memcmp"] = [](Call& call) { compare(call, limit_in(call, 2), false); };
  all["strcmp"] = [](Call& call) { compare(call, kEndless, true); };
  all["strncmp"] = [](Call& call) { compare(call, limit_in(call, 2), true); };
  all["memchr"] = [](Call& call) { find(call, limit_in(call, 2), false); };
  all["strchr"] = [](Call& call) { find(call, kEndless, true); };
  all["strrchr"] = [](Call& call) { find(call, kEndless, true, true); };
  all["stpcpy"] = [](Call& call) {
    call.result = copy_text(call, call.argument(0), call.argument(1));
  };
  all["strcpy"] = [](Call& call) {
    copy_text(call, call.argument(0), call.argument(1));
    call.result = call.argument(0);
  };
  all["strcat"] = [](Call& call) {
    copy_text(call, call.plus(call.argument(0), length_of(call, call.argument(0))),
              call.argument(1));
    call.result = call.argument(0);
  };
  all["strncpy"] = [](Call& call) {
    const int64_t length = length_of(call, call.argument(1), call.number(2));
    copy_bytes(call, call.argument(0), call.argument(1), length);
    fill_bytes(call, call.plus(call.argument(0), length), {}, call.number(2) - length);
    call.result = call.argument(0);
  };
  all["strdup"] = [](Call& call) { duplicate(call, kEndless); };
  all["strndup"] = [](Call& call) { duplicate(call, limit_in(call, 1)); };
}

}  // namespace fenceline::emulate
