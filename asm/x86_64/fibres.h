// What the source checker's worker needs from an x86-64 CPU.
#pragma once

#include <ucontext.h>

#include <cstdint>

namespace fenceline::cpu {

// Saves the caller on its stack, and resumes the fibre whose stack pointer is `next`.
[[gnu::naked, gnu::noinline]] inline void switch_fibre(void** /*saved*/, void* /*next*/) {
  asm("push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
      "mov %rsp, (%rdi); mov %rsi, %rsp\n"
      "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp\n"
      "ret");
}

// The outermost frame of a fibre, where an unwinder stops.
[[gnu::naked]] inline void enter_fibre() { asm(".cfi_undefined rip; call *%rbx; ud2"); }

// The stack pointer of a fibre that will call `body`, which must not return.
[[gnu::noinline]] inline void* new_fibre(char* stack_top, void (*body)()) {
  void** saved = reinterpret_cast<void**>(stack_top) - 7;
  saved[4] = reinterpret_cast<void*>(body);
  saved[5] = nullptr;
  saved[6] = reinterpret_cast<void*>(enter_fibre);
  return saved;
}

inline uintptr_t interrupted_instruction(void* context) {
  return static_cast<ucontext_t*>(context)->uc_mcontext.gregs[REG_RIP];
}

// The worker replaces the C library's syscall(), and still needs the real thing.
inline long system_call(long number, long first, long second) {
  asm volatile("syscall" : "+a"(number) : "D"(first), "S"(second) : "rcx", "r11", "memory");
  return number;
}

}  // namespace fenceline::cpu
