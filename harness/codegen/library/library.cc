#include "codegen/library/library.h"

#include <cxxabi.h>

#include <algorithm>
#include <cstring>

namespace fenceline {
namespace {

constexpr int64_t kImportBytes = 1024;

// Null unless one block holds all the bytes.
auto* find_bytes(auto& blocks, int64_t address, int64_t bytes) {
  auto block = blocks.upper_bound(address);
  const bool holds = block != blocks.begin() &&
                     address + bytes <= (--block, block->first + std::ssize(block->second));
  return holds ? block->second.data() + (address - block->first) : nullptr;
}

}  // namespace

char* Library::word_at(int64_t address) {
  for (auto* blocks : {&constants_, &data_, &other_data_}) {
    if (char* place = find_bytes(*blocks, address, 8)) return place;
  }
  return nullptr;
}

std::optional<int64_t> Library::initial(int64_t address, int bytes) const {
  for (const auto* blocks : {&constants_, &data_, &other_data_}) {
    const char* place = find_bytes(*blocks, address, bytes);
    if (place == nullptr) continue;
    int64_t value = 0;
    std::memcpy(&value, place, bytes);
    return value;
  }
  return std::nullopt;
}

const Library::Image* Library::image_at(int64_t address) const {
  const auto found = std::ranges::find_if(
      images_, [&](const Image& each) { return address >= each.start && address < each.end; });
  return found == images_.end() ? nullptr : &*found;
}

std::string Library::export_at(int64_t address) const {
  const auto found = exports_.find(address);
  return found == exports_.end() ? "" : found->second;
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

std::string Library::name_of(int64_t address, int64_t* offset) const {
  const auto holder = std::ranges::find_if(symbols_, [&](const auto& each) {
    return address >= each.second.address && address < each.second.address + each.second.bytes;
  });
  if (holder == symbols_.end()) return "";
  if (offset != nullptr) *offset = address - holder->second.address;
  return demangled(holder->first);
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
