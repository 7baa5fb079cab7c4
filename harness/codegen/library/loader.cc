// Does for a Library what the system's dynamic loader would.
#include <elf.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <span>

#include "codegen/library/elf_file.h"
#include "codegen/library/library.h"

namespace fenceline {
namespace loading {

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
      if (entry % 2 == 0 || (entry >> bit & 1U) != 0) addresses.push_back(next);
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

// What a relocation says of a thread_local.
enum class LocalPart { kNone, kLibrary, kOffsetInLibrary, kOffset, kDescriptor };

LocalPart local_part_of(uint16_t machine, uint32_t type) {
  using Types = std::array<uint32_t, 4>;
  static const std::map<uint16_t, Types> by_machine = {
      {EM_X86_64, {R_X86_64_DTPMOD64, R_X86_64_DTPOFF64, R_X86_64_TPOFF64, R_X86_64_TLSDESC}},
      {EM_AARCH64,
       {R_AARCH64_TLS_DTPMOD, R_AARCH64_TLS_DTPREL, R_AARCH64_TLS_TPREL, R_AARCH64_TLSDESC}},
      {EM_PPC64, {R_PPC64_DTPMOD64, R_PPC64_DTPREL64, R_PPC64_TPREL64, ~0U}},
      {EM_RISCV, {R_RISCV_TLS_DTPMOD64, R_RISCV_TLS_DTPREL64, R_RISCV_TLS_TPREL64, ~0U}}};
  const Types& types = by_machine.at(machine);
  const auto* found = std::ranges::find(types, type);
  return static_cast<LocalPart>(found == types.end() ? 0 : found - types.begin() + 1);
}

struct LoadedFile {
  explicit LoadedFile(const Path& path) : elf(path), sections(sections_of(elf.get())) {}

  [[nodiscard]] std::string_view text(const Section& table, size_t offset) const {
    return valid(elf_strptr(elf.get(), table.sh_link, offset));
  }
  // An import has a version only if the linker found it in some library.
  [[nodiscard]] bool has_version(size_t symbol) const {
    const auto versions = std::ranges::find(sections, SHT_GNU_versym, &Section::sh_type);
    return versions != sections.end() && versions->entries<Elf64_Versym>()[symbol] > VER_NDX_GLOBAL;
  }
  // Of a symbol that has several versions: whether this is an old one.
  [[nodiscard]] bool is_superseded(size_t symbol) const {
    constexpr unsigned kHidden = 0x8000;
    const auto versions = std::ranges::find(sections, SHT_GNU_versym, &Section::sh_type);
    return versions != sections.end() && (versions->entries<Elf64_Versym>()[symbol] & kHidden) != 0;
  }

  ElfFile elf;
  std::vector<Section> sections;
};

}  // namespace loading

using namespace loading;

class Library::Loader {
 public:
  Loader(Library& library, const Finder& find, int bias)
      : out_(library), find_(find), bias_(bias) {}

  void run(const Path& file) {
    load(file);
    for (size_t i = 0; find_ && i < files_.size(); ++i) load_needs(files_[i]);
    for (size_t i = 0; i < files_.size(); ++i) link(files_[i], out_.images_[i]);
  }

 private:
  struct Definition {
    const Elf64_Sym* symbol;
    size_t image;
  };

  void load(const Path& path) {
    constexpr int64_t kImageAlignment = 1 << 16;
    const LoadedFile& file = files_.emplace_back(path);
    const bool is_first = out_.images_.empty();
    Image image{path, kCodeStart};
    image.locals = kFirstThreadLocal;
    if (!is_first) {
      const Image& last = out_.images_.back();
      image.start = (last.end + kImageAlignment) & -kImageAlignment;
      image.locals = (last.locals + last.local_bytes + kFirstThreadLocal) & -kFirstThreadLocal;
    }
    for (const Section& section : file.sections) {
      if ((section.sh_flags & SHF_ALLOC) == 0) continue;
      const auto start = static_cast<int64_t>(image.start + section.sh_addr);
      const auto end = static_cast<int64_t>(start + section.sh_size);
      image.end = std::max(image.end, end);
      if ((section.sh_flags & SHF_TLS) == 0) continue;
      if (image.first_locals == 0) image.first_locals = start;
      image.local_bytes = end - image.first_locals;
      if (section.sh_type != SHT_NOBITS) image.first_local_bytes = image.local_bytes;
    }
    if (!is_first && image.end > kImportsStart) return files_.pop_back();
    out_.images_.push_back(image);
    for (const Section& section : file.sections) {
      keep_bytes(section, image, is_first);
      if (section.sh_type == SHT_DYNSYM) add_exports(file, section, image);
      if (section.sh_type == SHT_SYMTAB && is_first) add_symbols(file, section);
    }
  }

  void keep_bytes(const Section& section, const Image& image, bool is_first) {
    const bool is_blank_locals = (section.sh_flags & SHF_TLS) != 0 && section.sh_type == SHT_NOBITS;
    if ((section.sh_flags & SHF_ALLOC) == 0 || section.sh_size == 0 || is_blank_locals) return;
    auto& kept = section.is_constant()           ? out_.constants_
                 : section.is_data() && is_first ? out_.data_
                                                 : out_.other_data_;
    kept[image.start + section.sh_addr] = section.bytes();
  }

  void add_exports(const LoadedFile& file, const Section& table, const Image& image) {
    const std::span<const Elf64_Sym> symbols = table.entries<Elf64_Sym>();
    for (size_t i = 0; i < symbols.size(); ++i) {
      const Elf64_Sym& symbol = symbols[i];
      if (symbol.st_shndx == SHN_UNDEF || file.is_superseded(i)) continue;
      const std::string_view name = file.text(table, symbol.st_name);
      exports_.try_emplace(name, Definition{&symbol, files_.size() - 1});
      if (files_.size() > 1 && ELF64_ST_TYPE(symbol.st_info) == STT_FUNC)
        out_.exports_.try_emplace(image.start + symbol.st_value, name);
    }
  }

  void add_symbols(const LoadedFile& file, const Section& table) {
    for (const Elf64_Sym& symbol : table.entries<Elf64_Sym>()) {
      if (symbol.st_shndx == SHN_UNDEF) continue;
      const std::string name(file.text(table, symbol.st_name));
      const auto value = static_cast<int64_t>(symbol.st_value);
      const auto bytes = static_cast<int64_t>(symbol.st_size);
      const bool is_local = ELF64_ST_TYPE(symbol.st_info) == STT_TLS;
      out_.symbols_[name] = {kCodeStart + value, is_local ? 0 : bytes};
      if ((is_local || ELF64_ST_TYPE(symbol.st_info) == STT_OBJECT) && bytes > 0 &&
          symbol.st_shndx < file.sections.size() && !file.sections[symbol.st_shndx].is_constant())
        out_.variables_.push_back({name, (is_local ? 0 : kCodeStart) + value, bytes});
    }
  }

  void load_needs(const LoadedFile& file) {
    for (const Section& section : file.sections) {
      if (section.sh_type != SHT_DYNAMIC) continue;
      for (const Elf64_Dyn& entry : section.entries<Elf64_Dyn>()) {
        if (entry.d_tag != DT_NEEDED) continue;
        const std::string name(file.text(section, entry.d_un.d_val));
        if (contains(needed_, name)) continue;
        needed_.push_back(name);
        if (const std::optional<Path> path = find_(name)) load(*path);
      }
    }
  }

  void link(const LoadedFile& file, Image& image) {
    for (const Section& section : file.sections) {
      if (section.sh_type == kPackedRelocations) {
        for (const int64_t offset : unpacked(section.entries<uint64_t>())) {
          const int64_t addend = out_.initial(image.start + offset, 8).value_or(0);
          out_.relocate(image.start + offset, image.start + addend, Slot::kAddress);
        }
      }
      if (section.sh_type != SHT_RELA || (section.sh_flags & SHF_ALLOC) == 0) continue;
      for (const Elf64_Rela& each : section.entries<Elf64_Rela>())
        relocate(file, image, file.sections.at(section.sh_link), each);
    }
    for (const Section& section : file.sections) {
      for (size_t at = 0; section.sh_type == SHT_INIT_ARRAY && at < section.sh_size; at += 8)
        image.initialisers.push_back(out_.initial(image.start + section.sh_addr + at, 8).value());
    }
  }

  void relocate(const LoadedFile& file, const Image& image, const Section& table,
                const Elf64_Rela& each) {
    const uint16_t machine = elf64_getehdr(file.elf.get())->e_machine;
    const auto type = static_cast<uint32_t>(ELF64_R_TYPE(each.r_info));
    const auto address = static_cast<int64_t>(image.start + each.r_offset);
    const Elf64_Sym* symbol = &table.entries<Elf64_Sym>()[ELF64_R_SYM(each.r_info)];
    const std::string_view name = file.text(table, symbol->st_name);
    const Image* owner = name.empty() || symbol->st_shndx != SHN_UNDEF ? &image : nullptr;
    if (const auto found = exports_.find(name); !name.empty() && found != exports_.end()) {
      symbol = found->second.symbol;
      owner = &out_.images_[found->second.image];
    }
    const auto value = static_cast<int64_t>(symbol->st_value) + each.r_addend;
    const LocalPart part = local_part_of(machine, type);
    if (part != LocalPart::kNone && owner != nullptr) {
      relocate_local(address, part, *owner, value);
    } else if (!stores_address(machine, type) || ELF64_ST_TYPE(symbol->st_info) == STT_GNU_IFUNC) {
      out_.relocate(address, address, Slot::kUnknown);
    } else if (owner != nullptr) {
      out_.relocate(address, owner->start + value, Slot::kAddress);
      if (!name.empty() && &image == out_.images_.data())
        out_.symbols_.try_emplace(std::string(name), Symbol{owner->start + value - each.r_addend});
    } else {
      const bool may_lack =
          ELF64_ST_BIND(symbol->st_info) == STB_WEAK && !file.has_version(ELF64_R_SYM(each.r_info));
      out_.relocate(address, out_.import(std::string(name)) + each.r_addend,
                    may_lack ? Slot::kWeak : Slot::kAddress);
    }
  }

  // In place of a library's number, its entry has where its thread_locals start.
  void relocate_local(int64_t address, LocalPart part, const Image& owner, int64_t value) {
    if (part == LocalPart::kDescriptor) {
      out_.relocate(address, out_.import(kMeasuresThreadLocal), Slot::kAddress);
      address += 8;
    }
    out_.relocate(address,
                  part == LocalPart::kLibrary           ? owner.locals + bias_
                  : part == LocalPart::kOffsetInLibrary ? value - bias_
                                                        : owner.locals + value,
                  Slot::kNumber);
  }

  Library& out_;
  const Finder& find_;
  int bias_;
  std::deque<LoadedFile> files_;
  std::unordered_map<std::string_view, Definition> exports_;
  Strings needed_;
};

Library::Library(const Path& file, const Finder& find, int thread_local_bias) {
  Loader(*this, find, thread_local_bias).run(file);
}

}  // namespace fenceline
