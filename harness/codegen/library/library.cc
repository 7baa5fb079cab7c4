#include "codegen/library/library.h"

#include <cxxabi.h>

#include <algorithm>
#include <cstring>
#include <span>

#include "codegen/library/elf_file.h"

namespace fenceline {
namespace {

constexpr int64_t kImportBytes = 1024;
constexpr uint32_t kPackedRelocations = 19;  // SHT_RELR, which older headers lack

// Whether the relocation stores its symbol's address, or the library's own, plus its addend.
bool stores_address(uint16_t machine, uint32_t type) {
  const auto is_among = [&](std::initializer_list<uint32_t> types) {
    return std::ranges::find(types, type) != types.end();
  };
  switch (machine) {
    case EM_X86_64:
      return is_among({R_X86_64_64, R_X86_64_GLOB_DAT, R_X86_64_JUMP_SLOT, R_X86_64_RELATIVE});
    case EM_AARCH64:
      return is_among(
          {R_AARCH64_ABS64, R_AARCH64_GLOB_DAT, R_AARCH64_JUMP_SLOT, R_AARCH64_RELATIVE});
    case EM_PPC64:
      return is_among({R_PPC64_ADDR64, R_PPC64_GLOB_DAT, R_PPC64_JMP_SLOT, R_PPC64_RELATIVE});
    default:
      return is_among({R_RISCV_64, R_RISCV_JUMP_SLOT, R_RISCV_RELATIVE});
  }
}

// An even entry is an address, and an odd one has a bit for each of the 63 words that follow.
std::vector<int64_t> unpacked(std::span<const uint64_t> entries) {
  std::vector<int64_t> addresses;
  int64_t next = 0;
  for (const uint64_t entry : entries) {
    if (entry % 2 == 0) next = static_cast<int64_t>(entry);
    for (int bit = entry % 2 == 0 ? 63 : 1; bit < 64; ++bit, next += 8) {
      if (entry % 2 == 0 || (entry >> bit & 1U) != 0) addresses.push_back(kCodeStart + next);
    }
  }
  return addresses;
}

// A section's header, name and contents.
struct Section : Elf64_Shdr {
  std::string name;
  const Elf_Data* data = nullptr;

  template <typename T>
  [[nodiscard]] std::span<const T> entries() const {
    return {static_cast<const T*>(data->d_buf), data->d_size / sizeof(T)};
  }
  [[nodiscard]] std::string bytes() const {
    return sh_type == SHT_NOBITS ? std::string(sh_size, 0)
                                 : std::string(entries<char>().data(), data->d_size);
  }
  // Only the loader writes to the tables that are named here.
  [[nodiscard]] bool is_constant() const {
    return (sh_flags & SHF_ALLOC) != 0 &&
           ((sh_flags & SHF_WRITE) == 0 ||
            contains({".got", ".got.plt", ".plt", ".toc", ".data.rel.ro"}, name));
  }
  [[nodiscard]] bool is_data() const {
    return (sh_flags & (SHF_ALLOC | SHF_TLS)) == SHF_ALLOC && !is_constant() &&
           (sh_type == SHT_PROGBITS || sh_type == SHT_NOBITS) && sh_size > 0 &&
           name != ".relro_padding";
  }
};

template <typename T>
T* valid(T* answer) {
  if (answer == nullptr)
    throw Error(std::string("the compiler's library is damaged: ") + elf_errmsg(-1));
  return answer;
}

// By index, so the first is the null section.
std::vector<Section> sections_of(Elf* elf) {
  std::vector<Section> sections(1);
  for (Elf_Scn* each = nullptr; (each = elf_nextscn(elf, each)) != nullptr;) {
    const Elf64_Shdr& header = *valid(elf64_getshdr(each));
    sections.push_back({header,
                        valid(elf_strptr(elf, elf64_getehdr(elf)->e_shstrndx, header.sh_name)),
                        valid(elf_getdata(each, nullptr))});
  }
  return sections;
}

// Null unless one block holds all the bytes.
auto* find_bytes(auto& blocks, int64_t address, int64_t bytes) {
  auto block = blocks.upper_bound(address);
  const bool holds = block != blocks.begin() &&
                     address + bytes <= (--block, block->first + std::ssize(block->second));
  return holds ? block->second.data() + (address - block->first) : nullptr;
}

}  // namespace

Library::Library(const Path& file) {
  const ElfFile elf(file);
  const uint16_t machine = elf64_getehdr(elf.get())->e_machine;
  const std::vector<Section> sections = sections_of(elf.get());
  const auto name_in = [&](const Section& table, const Elf64_Sym& symbol) -> std::string {
    return valid(elf_strptr(elf.get(), table.sh_link, symbol.st_name));
  };
  // An import has a version only if the linker found it in some library.
  const auto has_version = [&](size_t symbol) {
    const auto versions = std::ranges::find(sections, SHT_GNU_versym, &Section::sh_type);
    return versions != sections.end() && versions->entries<Elf64_Versym>()[symbol] > VER_NDX_GLOBAL;
  };
  for (const Section& section : sections) {
    if (section.is_constant() && section.sh_size > 0)
      constants_[kCodeStart + section.sh_addr] = section.bytes();
    if (section.is_data()) data_[kCodeStart + section.sh_addr] = section.bytes();
    if (section.sh_type != SHT_SYMTAB) continue;
    for (const Elf64_Sym& symbol : section.entries<Elf64_Sym>()) {
      if (symbol.st_shndx == SHN_UNDEF) continue;
      symbols_[name_in(section, symbol)] = {static_cast<int64_t>(kCodeStart + symbol.st_value),
                                            static_cast<int64_t>(symbol.st_size)};
      const bool is_local = ELF64_ST_TYPE(symbol.st_info) == STT_TLS;
      if ((is_local || ELF64_ST_TYPE(symbol.st_info) == STT_OBJECT) && symbol.st_size > 0 &&
          symbol.st_shndx < sections.size() && !sections[symbol.st_shndx].is_constant()) {
        variables_.push_back({name_in(section, symbol),
                              static_cast<int64_t>((is_local ? 0 : kCodeStart) + symbol.st_value),
                              static_cast<int64_t>(symbol.st_size)});
      }
    }
  }
  for (const Section& section : sections) {
    if (section.sh_type == kPackedRelocations) {
      for (const int64_t address : unpacked(section.entries<uint64_t>())) {
        int64_t addend = 0;
        if (const char* place = word_at(address)) std::memcpy(&addend, place, sizeof addend);
        relocate(address, kCodeStart + addend, Slot::kAddress);
      }
    }
    if (section.sh_type != SHT_RELA || (section.sh_flags & SHF_ALLOC) == 0) continue;
    const Section& table = sections.at(section.sh_link);
    for (const Elf64_Rela& each : section.entries<Elf64_Rela>()) {
      const Elf64_Sym& symbol = table.entries<Elf64_Sym>()[ELF64_R_SYM(each.r_info)];
      const auto address = static_cast<int64_t>(kCodeStart + each.r_offset);
      if (machine == EM_AARCH64 && ELF64_R_TYPE(each.r_info) == R_AARCH64_TLSDESC) {
        relocate(address, import(kMeasuresThreadLocal), Slot::kAddress);
      } else if (!stores_address(machine, ELF64_R_TYPE(each.r_info)) ||
                 ELF64_ST_TYPE(symbol.st_info) == STT_GNU_IFUNC) {
        relocate(address, address, Slot::kUnknown);
      } else if (symbol.st_name == 0 || symbol.st_shndx != SHN_UNDEF) {
        relocate(address, static_cast<int64_t>(kCodeStart + symbol.st_value) + each.r_addend,
                 Slot::kAddress);
      } else {
        const bool may_lack =
            ELF64_ST_BIND(symbol.st_info) == STB_WEAK && !has_version(ELF64_R_SYM(each.r_info));
        relocate(address, import(name_in(table, symbol)) + each.r_addend,
                 may_lack ? Slot::kWeak : Slot::kAddress);
      }
    }
  }
}

char* Library::word_at(int64_t address) {
  char* place = find_bytes(constants_, address, 8);
  return place != nullptr ? place : find_bytes(data_, address, 8);
}

void Library::relocate(int64_t address, int64_t value, Slot slot) {
  char* place = word_at(address);
  if (place == nullptr) return;
  std::memcpy(place, &value, sizeof value);
  slots_[address] = slot;
}

Library::Slot Library::slot_at(int64_t address) const {
  const auto found = slots_.find(address);
  return found == slots_.end() ? Slot::kNumber : found->second;
}

int64_t Library::import(const std::string& name) {
  const Symbol fresh{kImportsStart + kImportBytes * std::ssize(imports_), kImportBytes};
  const auto [symbol, is_new] = symbols_.try_emplace(name, fresh);
  if (is_new) imports_.push_back(name);
  return symbol->second.address;
}

std::optional<int64_t> Library::address_of(const std::string& symbol) const {
  const auto found = symbols_.find(symbol);
  return found == symbols_.end() ? std::nullopt : std::optional(found->second.address);
}

std::string Library::import_at(int64_t address) const {
  const int64_t offset = address - kImportsStart;
  const bool is_one =
      offset >= 0 && offset % kImportBytes == 0 && offset / kImportBytes < std::ssize(imports_);
  return is_one ? imports_[offset / kImportBytes] : "";
}

std::string Library::name_of(int64_t address) const {
  const auto holder = std::ranges::find_if(symbols_, [&](const auto& each) {
    return address >= each.second.address && address < each.second.address + each.second.bytes;
  });
  return holder == symbols_.end() ? "" : demangled(holder->first);
}

std::optional<int64_t> Library::constant(int64_t address, int bytes) const {
  const char* place = find_bytes(constants_, address, bytes);
  if (place == nullptr) return std::nullopt;
  int64_t value = 0;
  std::memcpy(&value, place, bytes);
  return value;
}

void Library::fix(const std::string& symbol, char value) {
  if (const std::optional<int64_t> address = address_of(symbol)) constants_[*address] = {value};
}

std::string demangled(const std::string& symbol) {
  if (!symbol.starts_with("_Z")) return symbol;
  const std::unique_ptr<char, decltype(&free)> whole(
      abi::__cxa_demangle(symbol.c_str(), nullptr, nullptr, nullptr), free);
  std::string name;
  int depth = 0;
  for (const char c : std::string_view(whole ? whole.get() : symbol.c_str())) {
    if (c == '<' || c == '(') ++depth;
    if (depth <= 0) name += c;
    if (c == '>' || c == ')') --depth;
  }
  remove_suffix(name, " const");
  return name;
}

}  // namespace fenceline
