// The calls that -fsanitize=thread puts in the code, those of libatomic, and those that
// codegen/instrument adds.
#include "checker/hooks/hook.h"
#include "checker/replay/engine.h"
#include "checker/replay/life_cycle.h"
#include "checker/replay/loops.h"
#include "checker/replay/order_trial.h"
#include "checker/replay/tracing.h"

namespace fenceline::replay {
namespace {

// Of a std::memory_order. Compilers give consume an acquire's code, and keep flags in the high
// bits.
Order order_of(int order) {
  constexpr std::array kOrders = {Order::kRaw,    Order::kAcquire, Order::kAcquire, Order::kRelease,
                                  Order::kAcqRel, Order::kSeqCst,  Order::kSeqCst,  Order::kSeqCst};
  return kOrders[static_cast<unsigned>(order) % kOrders.size()];
}

Outcome programs_access(uintptr_t address, Access access, uintptr_t code) {
  if (request.orders.is_on) apply_mark(address, access);
  return atomic_access(address, access, code);
}

template <typename T>
T update(const volatile void* memory, Action action, T operand, int order, uintptr_t code) {
  return programs_access(address_of(memory),
                         {operand, 0, order_of(order), order_of(order), action, sizeof(T)}, code)
      .old;
}

// Clang's hook returns only the old value, so our own two tell it of a weak compare-exchange.
std::array<bool, trust::kMostThreads> is_next_weak, has_exchanged;

Outcome compare_exchange(const volatile void* memory, size_t size, Word expected, Word desired,
                         bool is_weak, int order, int failure, uintptr_t code) {
  const Action action =
      is_weak && !running->is_scaffolding ? Action::kWeakCompareExchange : Action::kCompareExchange;
  return programs_access(
      address_of(memory),
      {desired, expected, order_of(order), order_of(failure), action, static_cast<uint8_t>(size)},
      code);
}

bool compare_exchange_at(const volatile void* memory, size_t size, void* expected, Word desired,
                         bool is_weak, int order, int failure, uintptr_t code) {
  read_bytes(expected, size, code);
  const Outcome outcome = compare_exchange(memory, size, load_word(expected, size), desired,
                                           is_weak, order, failure, code);
  if (outcome.has_succeeded) return true;
  write_bytes(expected, size, code);
  store_word(expected, size, outcome.old);
  return false;
}

template <typename T>
T compare_exchange_value(const volatile void* memory, T expected, T desired, int order, int failure,
                         uintptr_t code) {
  const bool is_weak = std::exchange(is_next_weak[running->id], false);
  if (is_weak && !running->is_scaffolding) leave_solo();
  const Outcome outcome =
      compare_exchange(memory, sizeof(T), expected, desired, is_weak, order, failure, code);
  has_exchanged[running->id] = outcome.has_succeeded;
  return outcome.old;
}

bool fits_a_word(size_t size, const void* memory) {
  return size <= sizeof(Word) && std::has_single_bit(size) && address_of(memory) % size == 0;
}

Word read_word(const void* memory, size_t size) {
  read_bytes(memory, size);
  return load_word(memory, size);
}

void write_word(void* memory, size_t size, Word value) {
  write_bytes(memory, size);
  store_word(memory, size, value);
}

void copy_bytes(void* to, const void* from, size_t size) {
  write_bytes(to, size);
  defer_write();
  read_bytes(from, size);
  std::memcpy(to, from, size);
}

// libatomic guards a larger object with a lock.
void while_locked(const void* memory, const auto& body) {
  const InCall call("a large atomic's lock");
  const uintptr_t lock = stand_in_for(address_of(memory) & ~uintptr_t{3});
  atomic_access(lock, awaiting(on_word(Action::kCompareExchange, Order::kSeqCst, 1)));
  body();
  atomic_access(lock, on_word(Action::kStore, Order::kSeqCst));
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,bugprone-macro-parentheses): the compilers chose the
// names

#define FENCELINE_PLAIN(NAME, SIZE, IS_WRITE)                           \
  FENCELINE_HOOK void __tsan_##NAME##SIZE(void* memory) {               \
    plain_access(address_of(memory), SIZE, IS_WRITE, FENCELINE_CALLER); \
  }

// libatomic's names are the compiler's built-ins, so only the assembler may see them.
#define FENCELINE_UPDATE(T, BITS, SIZE, NAME, ACTION, OPERAND)                               \
  FENCELINE_HOOK T __tsan_atomic##BITS##_##NAME(volatile void* memory, T value, int order) { \
    return update<T>(memory, Action::ACTION, OPERAND, order, FENCELINE_CALLER);              \
  }                                                                                          \
  FENCELINE_HOOK T fenceline_hook___atomic_##NAME##_##SIZE(volatile void* memory, T value,   \
                                                           int order) {                      \
    return update<T>(memory, Action::ACTION, OPERAND, order, FENCELINE_CALLER);              \
  }

#define FENCELINE_SIZE(T, BITS, SIZE)                                                            \
  FENCELINE_PLAIN(read, SIZE, false)                                                             \
  FENCELINE_PLAIN(write, SIZE, true)                                                             \
  FENCELINE_PLAIN(unaligned_read, SIZE, false)                                                   \
  FENCELINE_PLAIN(unaligned_write, SIZE, true)                                                   \
  FENCELINE_UPDATE(T, BITS, SIZE, store, kStore, value)                                          \
  FENCELINE_UPDATE(T, BITS, SIZE, exchange, kExchange, value)                                    \
  FENCELINE_UPDATE(T, BITS, SIZE, fetch_add, kAdd, value)                                        \
  FENCELINE_UPDATE(T, BITS, SIZE, fetch_sub, kAdd, -value)                                       \
  FENCELINE_UPDATE(T, BITS, SIZE, fetch_and, kAnd, value)                                        \
  FENCELINE_UPDATE(T, BITS, SIZE, fetch_or, kOr, value)                                          \
  FENCELINE_UPDATE(T, BITS, SIZE, fetch_xor, kXor, value)                                        \
  FENCELINE_UPDATE(T, BITS, SIZE, fetch_nand, kNand, value)                                      \
  FENCELINE_HOOK T __tsan_atomic##BITS##_load(const volatile void* memory, int order) {          \
    return update<T>(memory, Action::kLoad, 0, order, FENCELINE_CALLER);                         \
  }                                                                                              \
  FENCELINE_HOOK T fenceline_hook___atomic_load_##SIZE(const volatile void* memory, int order) { \
    return update<T>(memory, Action::kLoad, 0, order, FENCELINE_CALLER);                         \
  }                                                                                              \
  FENCELINE_HOOK int __tsan_atomic##BITS##_compare_exchange_strong(                              \
      volatile void* memory, T* expected, T value, int order, int failure) {                     \
    return compare_exchange_at(memory, SIZE, expected, value, false, order, failure,             \
                               FENCELINE_CALLER);                                                \
  }                                                                                              \
  FENCELINE_HOOK int __tsan_atomic##BITS##_compare_exchange_weak(                                \
      volatile void* memory, T* expected, T value, int order, int failure) {                     \
    return compare_exchange_at(memory, SIZE, expected, value, true, order, failure,              \
                               FENCELINE_CALLER);                                                \
  }                                                                                              \
  FENCELINE_HOOK bool fenceline_hook___atomic_compare_exchange_##SIZE(                           \
      volatile void* memory, T* expected, T value, int order, int failure) {                     \
    return compare_exchange_at(memory, SIZE, expected, value, false, order, failure,             \
                               FENCELINE_CALLER);                                                \
  }                                                                                              \
  FENCELINE_HOOK T __tsan_atomic##BITS##_compare_exchange_val(volatile void* memory, T expected, \
                                                              T value, int order, int failure) { \
    return compare_exchange_value<T>(memory, expected, value, order, failure, FENCELINE_CALLER); \
  }

FENCELINE_SIZE(uint8_t, 8, 1)
FENCELINE_SIZE(uint16_t, 16, 2)
FENCELINE_SIZE(uint32_t, 32, 4)
FENCELINE_SIZE(uint64_t, 64, 8)
FENCELINE_SIZE(Word, 128, 16)

FENCELINE_HOOK void __tsan_init() {}
FENCELINE_HOOK void __tsan_func_entry(void* /*caller*/) {}
FENCELINE_HOOK void __tsan_func_exit() {}
FENCELINE_HOOK void __tsan_read_range(void* memory, size_t size) {
  read_bytes(memory, size, FENCELINE_CALLER);
}
FENCELINE_HOOK void __tsan_write_range(void* memory, size_t size) {
  write_bytes(memory, size, FENCELINE_CALLER);
}
FENCELINE_HOOK void __tsan_vptr_read(void** pointer) { read_bytes(pointer, 8, FENCELINE_CALLER); }
// A destructor starts by storing the pointer that is there already.
FENCELINE_HOOK void __tsan_vptr_update(void** pointer, void* value) {
  read_bytes(pointer, 8, FENCELINE_CALLER);
  if (*pointer != value) write_bytes(pointer, 8, FENCELINE_CALLER);
}
FENCELINE_HOOK void __tsan_atomic_thread_fence(int order) { fence(order_of(order)); }
FENCELINE_HOOK void __tsan_atomic_signal_fence(int /*order*/) {}

FENCELINE_HOOK void fenceline_hook___atomic_load(size_t size, void* memory, void* result,
                                                 int order) {
  if (!fits_a_word(size, memory))
    return while_locked(memory, [&] { copy_bytes(result, memory, size); });
  const Access load = on_word(Action::kLoad, order_of(order), 0, 0, size);
  write_word(result, size, programs_access(address_of(memory), load, FENCELINE_CALLER).old);
}

FENCELINE_HOOK void fenceline_hook___atomic_store(size_t size, void* memory, void* value,
                                                  int order) {
  if (!fits_a_word(size, memory))
    return while_locked(memory, [&] { copy_bytes(memory, value, size); });
  programs_access(address_of(memory),
                  on_word(Action::kStore, order_of(order), read_word(value, size), 0, size),
                  FENCELINE_CALLER);
}

FENCELINE_HOOK void fenceline_hook___atomic_exchange(size_t size, void* memory, void* value,
                                                     void* result, int order) {
  if (fits_a_word(size, memory)) {
    const Access exchange =
        on_word(Action::kExchange, order_of(order), read_word(value, size), 0, size);
    return write_word(result, size,
                      programs_access(address_of(memory), exchange, FENCELINE_CALLER).old);
  }
  while_locked(memory, [&] {
    void* const copy = __builtin_alloca(size);  // `value` may be `result`
    read_bytes(value, size);
    std::memcpy(copy, value, size);
    copy_bytes(result, memory, size);
    write_bytes(memory, size);
    std::memcpy(memory, copy, size);
  });
}

FENCELINE_HOOK bool fenceline_hook___atomic_compare_exchange(size_t size, void* memory,
                                                             void* expected, void* value, int order,
                                                             int failure) {
  if (fits_a_word(size, memory))
    return compare_exchange_at(memory, size, expected, read_word(value, size), false, order,
                               failure, FENCELINE_CALLER);
  bool is_equal = false;
  while_locked(memory, [&] {
    read_bytes(expected, size);
    read_bytes(memory, size);
    is_equal = std::memcmp(memory, expected, size) == 0;
    is_equal ? copy_bytes(memory, value, size) : copy_bytes(expected, memory, size);
  });
  return is_equal;
}

FENCELINE_HOOK bool fenceline_hook___atomic_is_lock_free(size_t size, const void* /*memory*/) {
  return size <= 8;
}
FENCELINE_HOOK void fenceline_hook___atomic_feraiseexcept(int /*exceptions*/) {}

// NOLINTEND(bugprone-reserved-identifier,bugprone-macro-parentheses)

FENCELINE_HOOK void fenceline_hook_next_is_weak() { is_next_weak[running->id] = true; }
FENCELINE_HOOK bool fenceline_hook_has_exchanged() { return has_exchanged[running->id]; }
FENCELINE_HOOK void fenceline_hook_defer_write() { defer_write(); }

// These are called with any alignment of the stack.
FENCELINE_HOOK [[gnu::force_align_arg_pointer]] void fenceline_hook_loop(const LoopSite* site,
                                                                         const char* registers,
                                                                         char* frame,
                                                                         char* stack_pointer) {
  at_loop_head(site, registers, frame, stack_pointer);
}
FENCELINE_HOOK [[gnu::force_align_arg_pointer]] void fenceline_hook_read(void* memory,
                                                                         size_t size) {
  read_bytes(memory, size, FENCELINE_CALLER);
}
FENCELINE_HOOK [[gnu::force_align_arg_pointer]] void fenceline_hook_write(void* memory,
                                                                          size_t size) {
  write_bytes(memory, size, FENCELINE_CALLER);
}
FENCELINE_HOOK [[gnu::force_align_arg_pointer]] void fenceline_hook_fence(int order) {
  fence(order_of(order));
}
FENCELINE_HOOK [[gnu::force_align_arg_pointer]] void fenceline_hook_unknown_instruction(
    const char* text) {
  give_up(Unknown::Reason::kInstruction, text);
}
FENCELINE_HOOK [[gnu::force_align_arg_pointer]] void fenceline_hook_unknown_call(
    const char* symbol) {
  give_up(Unknown::Reason::kCall, symbol);
}

// Advice puts calls of these in a copy of the user's text. A relaxed fence may make no call of its
// own, so a marked one is made here.
FENCELINE_HOOK int fenceline_hook_order(int mark, int order) {
  const int origin = order / kOriginUnit % (kMostOrigins + 1);
  if (static_cast<SlotKind>(mark % kSlotKinds) == SlotKind::kFence) {
    fence(order_of_fence(mark, order_of(order), origin));
    return __ATOMIC_RELAXED;
  }
  push_mark(mark, order_of(order), origin, 0);
  return order;
}
FENCELINE_HOOK void* fenceline_hook_mark(int mark, const volatile void* object) {
  push_mark(mark, Order::kSeqCst, 0, address_of(object));
  return const_cast<void*>(object);
}

// The main() of a C or C++ test calls these.
FENCELINE_HOOK void* fenceline_hook_new_state(size_t size, size_t alignment) {
  void* const state = allocate(size, std::max<size_t>(alignment, 64));
  block_at(address_of(state))->is_state = true;
  return std::memset(state, 0, size);
}
FENCELINE_HOOK uintptr_t fenceline_hook_start(int number, void* (*function)(void*),
                                              void* argument) {
  uintptr_t handle = 0;
  create_thread(function, argument, false, &handle);
  label_thread(owner_of(handle), number);
  return handle;
}
FENCELINE_HOOK void fenceline_hook_join(uintptr_t handle) { join_thread(handle, false); }
FENCELINE_HOOK void fenceline_hook_observe(const int64_t* values, size_t count) {
  settle();
  observe_state({values, count});
}

}  // namespace fenceline::replay
