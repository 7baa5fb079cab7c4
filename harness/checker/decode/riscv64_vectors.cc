// The V extension, on a CPU whose vectors have 128 bits, and without masks.
//
// The vector state holds the number of lanes in use, and above that a lane's size and the most
// lanes.
#include "checker/decode/riscv64.h"

namespace fenceline::model {
namespace {

constexpr int kRiscvVectorBytes = 16;

}  // namespace

Vector RiscvInstruction::group(const std::string& name, int bytes) {
  const std::optional<int64_t> first = name[0] == 'v' ? out_.number(name.substr(1)) : std::nullopt;
  if (!first) out_.give_up();
  Vector vector;
  for (int at = 0; at < bytes; at += 8)
    vector.words.push_back(
        out_.hidden("vector word " + std::to_string((*first * kRiscvVectorBytes + at) / 8)));
  return vector;
}

// The other lanes are left as they are, which every policy allows.
void RiscvInstruction::write_lanes(int first, int end, int size,
                                   const std::function<Term(int)>& lane) {
  const Vector own = group(out_.operand(0), end * size);
  const Vector result = from_lanes(8 * static_cast<int>(own.words.size()), size, [&](int i) {
    return i >= first && i < end ? lane(i) : own.lane(i, size);
  });
  for (size_t i = 0; i < own.words.size(); ++i) out_.assign(own.words[i], result.words[i]);
}

// vsetvli rd,rs,e32,m2,ta,ma
bool RiscvInstruction::configure_vectors() {
  const std::optional<int64_t> bits = out_.number(out_.operand(2).substr(1));
  const std::string& scale = out_.operand(3);
  const std::optional<int64_t> factor = out_.number(scale.substr(scale.starts_with("mf") ? 2 : 1));
  if (!bits || *bits < 8 || !factor || *factor < 1) return false;
  const int64_t per_register = 8L * kRiscvVectorBytes / *bits;
  const int64_t most = scale.starts_with("mf") ? per_register / *factor : per_register * *factor;
  const Term state = out_.hidden(Decoder::kVectorState);
  Term lanes = on_lanes(out_, "umin", value(1), most, 8);
  if (is_zero(operands_[1])) lanes = is_zero(operands_[0]) ? state & 255 : most;
  out_.assign(state, lanes | (*bits / 8 << 8 | most << 16));
  write(0, lanes);
  return true;
}

// vle32.v, vlse32.v with a stride, and vl2re32.v or vs2r.v for whole registers.
bool RiscvInstruction::vector_access(int lanes) {
  std::string name = name_.substr(2, name_.size() - 4);
  const bool is_strided = remove_prefix(name, "se");
  int size = 8;
  if (name.size() >= 2 && name[1] == 'r' && is_number(name.substr(0, 1))) {
    lanes = (name[0] - '0') * kRiscvVectorBytes / size;
  } else if ((is_strided || remove_prefix(name, "e")) && contains({"8", "16", "32", "64"}, name)) {
    size = std::stoi(name) / 8;
  } else {
    return false;
  }
  const Term start = address(out_.operand(1));
  const auto place = [&](int64_t i) { return start + (is_strided ? value(2) * i : i * size); };
  const auto grouping = [](int i) { return i == 0 ? Grouping::kNone : Grouping::kSameInstruction; };
  if (name_[1] == 'l')
    write_lanes(0, lanes, size, [&](int i) { return out_.load(size, place(i), 0, grouping(i)); });
  for (int i = 0; name_[1] == 's' && i < lanes; ++i)
    out_.store(size, place(i), group(operands_[0], lanes * size).lane(i, size), 0, grouping(i));
  return true;
}

bool RiscvInstruction::vector_arithmetic(int lanes, int size) {
  static const std::map<std::string, std::string> binary = {
      {"add", "add"},   {"sub", "sub"},   {"mul", "mul"},   {"and", "and"},   {"or", "or"},
      {"xor", "xor"},   {"sll", "shl"},   {"srl", "shr"},   {"sra", "sar"},   {"min", "min"},
      {"max", "max"},   {"minu", "umin"}, {"maxu", "umax"}, {"fadd", "fadd"}, {"fsub", "fsub"},
      {"fmul", "fmul"}, {"fdiv", "fdiv"}, {"sum", "add"}};
  const int most = static_cast<int>(out_.vector_state() >> 16);
  const auto in = [&](size_t index, int lane, int bytes) {
    const std::string& text = out_.operand(index);
    if (text[0] == 'v') return group(text, (lane + 1) * bytes).lane(lane, bytes);
    return (out_.is_vector(text) ? real(index) : value(index)).zero_extended(bytes);
  };
  const auto each = [&](const std::function<Term(int)>& lane) {
    write_lanes(0, lanes, size, lane);
  };
  const std::string form = name_.substr(name_.find('.') + 1);
  std::string name = name_.substr(1, name_.find('.') - 1);
  if (name_ == "vmv.x.s" || name_ == "vfmv.f.s") {
    name[0] == 'f' ? write_real(in(1, 0, size), size)
                   : write(0, in(1, 0, size).sign_extended(size));
  } else if (name == "mv" || name == "fmv") {
    write_lanes(0, form[0] == 's' ? std::min(lanes, 1) : lanes, size,
                [&](int i) { return in(1, i, size); });
  } else if (name == "id") {
    each([](int i) { return Term(i); });
  } else if (name == "not" || name == "neg") {
    each([&](int i) { return name == "not" ? ~in(1, i, size) : 0 - in(1, i, size); });
  } else if (name == "rsub") {
    each([&](int i) { return in(2, i, size) - in(1, i, size); });
  } else if (name == "macc" || name == "madd") {
    each([&](int i) {
      return in(1, i, size) * in(name == "macc" ? 2 : 0, i, size) +
             in(name == "macc" ? 0 : 2, i, size);
    });
  } else if ((name == "sext" || name == "zext") && size >= form.back() - '0') {
    const Type type{size / (form.back() - '0'), name == "sext"};
    each([&](int i) { return in(1, i, type.bytes).as(type); });
  } else if ((name == "nsrl" || name == "ncvt") && size < 8) {
    each([&](int i) {
      return on_lanes(out_, "shr", in(1, i, 2 * size), name == "ncvt" ? 0 : in(2, i, size),
                      2 * size);
    });
  } else if ((name == "wadd" || name == "waddu") && size < 8) {
    const Type type{size, name == "wadd"};
    write_lanes(0, lanes, 2 * size, [&](int i) {
      return (form[0] == 'w' ? in(1, i, 2 * size) : in(1, i, size).as(type)) +
             in(2, i, size).as(type);
    });
  } else if (name == "slide1down" || name == "slide1up") {
    const int step = name == "slide1up" ? -1 : 1;
    each([&](int i) {
      return i + step < 0 || i + step == lanes ? in(2, 0, size) : in(1, i + step, size);
    });
  } else if ((name == "slidedown" || name == "slideup" || name == "rgather") && form == "vi") {
    const auto count = static_cast<int>(out_.constant(out_.operand(2)));
    write_lanes(name == "slideup" ? count : 0, lanes, size, [&](int i) {
      const int from = name == "rgather" ? count : name == "slideup" ? i - count : i + count;
      return from < most ? in(1, from, size) : 0;
    });
  } else if (name == "rgather" && form == "vv") {
    const Vector table = group(out_.operand(1), most * size);
    each([&](int i) {
      const Term from = in(2, i, size);
      return from.with(Op::kBelow, most)
          .select(
              from_lanes(size, 1, [&](int k) { return byte_at(table, from * size + k); }).words[0],
              0);
    });
  } else if (remove_prefix(name, "red") && binary.contains(name)) {
    Term all = in(2, 0, size);
    for (int i = 0; i < lanes; ++i)
      all = on_lanes(out_, binary.at(name), all, in(1, i, size), size).zero_extended(size);
    write_lanes(0, std::min(lanes, 1), size, [&](int) { return all; });
  } else if (binary.contains(name)) {
    each([&](int i) {
      return on_lanes(out_, binary.at(name), in(1, i, size), in(2, i, size), size);
    });
  } else {
    return false;
  }
  return true;
}

bool RiscvInstruction::vector() {
  if (name_ == "csrr" && operands_.size() == 2 && operands_[1] == "vlenb" &&
      out_.placed() != nullptr) {
    out_.vector_state();
    write(0, kRiscvVectorBytes);
    return true;
  }
  if (name_[0] != 'v' || operands_.empty()) return false;
  const int64_t state = out_.vector_state();
  if (name_ == "vsetvli" || name_ == "vsetivli") return configure_vectors();
  if (name_.size() == 7 && name_.starts_with("vmv") && name_.ends_with("r.v")) {
    const int words = (name_[3] - '0') * kRiscvVectorBytes / 8;
    write_lanes(0, words, 8, [&](int i) { return group(out_.operand(1), 8 * words).words[i]; });
    return true;
  }
  if (operands_.back().starts_with("v0.t") || name_.find('.') == std::string::npos ||
      name_.back() == 'm')
    out_.give_up();
  const auto lanes = static_cast<int>(state & 255);
  const auto size = static_cast<int>(state >> 8 & 255);
  if (operands_.size() > 1 && operands_[1].ends_with(')')) return vector_access(lanes);
  return size != 0 && vector_arithmetic(lanes, size);
}

}  // namespace fenceline::model
