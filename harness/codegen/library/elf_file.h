// A 64-bit little-endian ELF file, held open by libelf.
#pragma once

#include <libelf.h>

#include <memory>

#include "base/error.h"
#include "base/files.h"

namespace fenceline {

class ElfFile {
 public:
  explicit ElfFile(const Path& file) : bytes_(read_file(file)) {
    [[maybe_unused]] static const unsigned version = elf_version(EV_CURRENT);
    elf_.reset(elf_memory(bytes_.data(), bytes_.size()));
    const Elf64_Ehdr* header = elf64_getehdr(get());
    if (header == nullptr || header->e_ident[EI_DATA] != ELFDATA2LSB)
      throw Error("the compiler made no 64-bit ELF library");
  }

  [[nodiscard]] Elf* get() const { return elf_.get(); }

 private:
  std::string bytes_;
  std::unique_ptr<Elf, int (*)(Elf*)> elf_{nullptr, elf_end};
};

}  // namespace fenceline
