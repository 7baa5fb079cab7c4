// The worker program: serves a kernel that is in a shared library.
#include <iostream>

#include "runtime/engine/loader.h"
#include "runtime/engine/serve.h"

int main(int argc, char** argv) {
  using namespace fenceline::runtime;
  if (argc != 3) {
    std::cerr << "This program is started by fenceline.\n";
    return 2;
  }
  serve([&] { return static_cast<const ThreadFunction*>(load_symbol(argv[1], argv[2])); });
}
