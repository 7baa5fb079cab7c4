// The vector instructions that only move lanes about.
#include "checker/decode/x86_64.h"

namespace fenceline::model {
namespace {

int x86_lane_size(char letter) { return 1 << std::string_view("bwdq").find(letter) % 4; }

}  // namespace

// Broadcasts and extensions, whose source is smaller than their target.
std::optional<Vector> X86Instruction::spread() {
  static const std::map<std::string, int> broadcasts = {{"pbroadcastb", 1}, {"pbroadcastw", 2},
                                                        {"pbroadcastd", 4}, {"pbroadcastq", 8},
                                                        {"broadcastss", 4}, {"broadcastsd", 8}};
  if (broadcasts.contains(name_) || (name_ == "movddup" && bytes_ == 16)) {
    const int size = name_ == "movddup" ? 8 : broadcasts.at(name_);
    const Term value = read_scalar(operands_[0], size);
    return from_lanes(bytes_, size, [&](int) -> const Term& { return value; });
  }
  if (name_ == "broadcasti128" || name_ == "broadcastf128") {
    const Vector half = read_vector(operands_[0], 16);
    return from_lanes(bytes_, 8, [&](int i) { return half.words[i % 2]; });
  }
  if (name_.size() != 8 || (!name_.starts_with("pmovzx") && !name_.starts_with("pmovsx")))
    return std::nullopt;
  const Type type{x86_lane_size(name_[6]), name_[4] == 's'};
  const int size = x86_lane_size(name_[7]);
  const int wanted = bytes_ / size * type.bytes;
  const Vector given =
      wanted < 8 ? Vector{{read_scalar(operands_[0], wanted)}} : read_vector(operands_[0], wanted);
  return from_lanes(bytes_, size, [&](int i) { return given.lane(i, type.bytes).as(type); });
}

// Most work on each 16 bytes alone.
std::optional<Vector> X86Instruction::shuffle() {
  const bool has_number = operands_[0].starts_with('$');
  const auto how = static_cast<int>(has_number ? out_.constant(operands_[0]) : 0);
  const auto given = [&] { return read_vector(out_.operand(has_number ? 1 : 0), bytes_); };
  const auto picked = [&](int size, const std::function<int(int)>& source) {
    const Vector from = given();
    return from_lanes(bytes_, size, [&](int i) { return from.lane(source(i), size); });
  };
  const auto among_four = [&](int i) { return i / 4 * 4 + (how >> (i % 4 * 2) & 3); };
  if (has_number && (name_ == "pshufd" || name_ == "permilps")) return picked(4, among_four);
  if (has_number && (name_ == "permq" || name_ == "permpd")) return picked(8, among_four);
  if (has_number && name_ == "permilpd")
    return picked(8, [&](int i) { return i / 2 * 2 + (how >> i & 1); });
  if (name_ == "pshuflw" || name_ == "pshufhw")
    return picked(2,
                  [&](int i) { return (i / 4 % 2 == 1) == (name_[5] == 'h') ? among_four(i) : i; });
  if (name_ == "movddup") return picked(8, [](int i) { return i & ~1; });
  if (name_ == "movshdup" || name_ == "movsldup")
    return picked(4, [&](int i) { return name_[4] == 'h' ? i | 1 : i & ~1; });
  const bool unpacks = name_.starts_with("punpck") || name_.starts_with("unpck");
  if (!unpacks && !name_.starts_with("pack") &&
      !contains({"shufps", "shufpd", "palignr", "pshufb", "permd"}, name_))
    return std::nullopt;
  const Vector own = own_vector();
  const Vector other = given();
  if (unpacks) {
    const int size = name_[0] == 'u' ? (name_.back() == 's' ? 4 : 8) : x86_lane_size(name_.at(7));
    const int lanes = 16 / size;
    const int start = name_[name_[0] == 'u' ? 5 : 6] == 'h' ? lanes / 2 : 0;
    return from_lanes(bytes_, size, [&](int i) {
      return (i % 2 == 0 ? own : other).lane(i / lanes * lanes + start + i % lanes / 2, size);
    });
  }
  if (name_ == "shufps")
    return from_lanes(bytes_, 4,
                      [&](int i) { return (i % 4 < 2 ? own : other).lane(among_four(i), 4); });
  if (name_ == "shufpd")
    return from_lanes(bytes_, 8, [&](int i) {
      return (i % 2 == 0 ? own : other).words[i / 2 * 2 + (how >> i & 1)];
    });
  if (name_ == "palignr") {
    const int size = how % 8 == 0 ? 8 : 1;
    return from_lanes(bytes_, size, [&](int i) -> Term {
      const int from = i * size % 16 + how;
      return from >= 32
                 ? 0
                 : (from < 16 ? other : own).lane((i * size / 16 * 16 + from % 16) / size, size);
    });
  }
  if (name_ == "pshufb") {
    return from_lanes(bytes_, 1, [&](int i) {
      const Term number = other.lane(i, 1);
      return (number & 128).select(0, byte_at(own, (number & 15) + i / 16 * 16L));
    });
  }
  if (name_ == "permd")
    return from_lanes(bytes_, 1,
                      [&](int i) { return byte_at(other, (own.lane(i / 4, 4) & 7) * 4 + i % 4); });
  const int size = x86_lane_size(name_.back());
  const int64_t most = low_bits(8L * size - (name_[4] == 's' ? 1 : 0));
  const int half = 8 / size;
  return from_lanes(bytes_, size, [&](int i) {
    const Term wide = (i / half % 2 == 0 ? own : other)
                          .lane(i / half / 2 * half + i % half, 2 * size)
                          .sign_extended(2 * size);
    return on_lanes(out_, "max", on_lanes(out_, "min", wide, most, 8), name_[4] == 's' ? ~most : 0,
                    8);
  });
}

std::optional<Vector> X86Instruction::blend() {
  static const std::map<std::string, int> sizes = {{"pblendw", 2}, {"pblendd", 4},  {"blendps", 4},
                                                   {"blendpd", 8}, {"pblendvb", 1}, {"blendvps", 4},
                                                   {"blendvpd", 8}};
  if (!sizes.contains(name_)) return std::nullopt;
  const int size = sizes.at(name_);
  const Vector own = own_vector();
  const Vector given = read_vector(out_.operand(1), bytes_);
  return from_lanes(bytes_, size, [&](int i) {
    const Term takes = operands_[0].starts_with('$')
                           ? out_.constant(operands_[0]) >> (i % 8) & 1
                           : out_.vector(operands_[0], bytes_).lane(i, size) >> (8L * size - 1);
    return takes.select(given.lane(i, size), own.lane(i, size));
  });
}

bool X86Instruction::move_halves() {
  if (!name_.ends_with("128") || !operands_[0].starts_with('$') || bytes_ != 32) return false;
  const auto how = static_cast<int>(out_.constant(operands_[0]));
  if (name_.starts_with("extract")) {
    const Vector whole = out_.vector(operands_[1], 32);
    write_vector(target(), from_lanes(16, 8, [&](int i) { return whole.words[how % 2 * 2 + i]; }));
    return true;
  }
  const bool inserts = name_.starts_with("insert");
  const Vector own = own_vector();
  const Vector given = read_vector(operands_[1], inserts ? 16 : 32);
  write_vector(
      target(), from_lanes(32, 8, [&](int i) -> Term {
        if (inserts) return i / 2 == how % 2 ? given.words[i % 2] : own.words[i];
        const int part = how >> (i / 2 * 4);
        return (part & 8) != 0 ? 0 : ((part & 2) != 0 ? given : own).words[part % 2 * 2 + i % 2];
      }));
  return true;
}

}  // namespace fenceline::model
