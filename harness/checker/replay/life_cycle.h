// How the program and its threads start and end, and what each thread has of its own.
#pragma once

#include <cstddef>

#include "checker/replay/threads.h"

namespace fenceline::replay {

using Destructor = void (*)(void*);

// Readies thread 0 to run the constructors and main().
void prepare_main();
void checkpoint_life_cycle();
void reset_life_cycle();

void create_thread(void* (*function)(void*), void* argument, bool is_detached, uintptr_t* handle);
void* join_thread(uintptr_t handle, bool takes_result);
void detach_thread(uintptr_t handle);
uintptr_t own_handle();
[[noreturn]] void end_thread(void* result);
[[noreturn]] void end_process();

void at_thread_exit(Destructor destructor, void* object);
void at_process_exit(Destructor destructor, void* object);

// The running thread's copy of a library's thread_local variables.
char* thread_locals_in(size_t module);

unsigned new_key(Destructor destructor);
void*& value_of_key(unsigned key);

// A mutex or a lock for writing that the running thread holds, and how many times.
struct Hold {
  const void* lock;
  int count;
};
std::vector<Hold>& own_holds();

// Time passes only by this call. A thread's clock has all the advances that happen before it.
void advance_clock(int64_t nanoseconds);
int64_t read_clock();

}  // namespace fenceline::replay
