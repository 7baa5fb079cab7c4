#include "checker/decode/ppc64le_vectors.h"

namespace fenceline::model {

Term power_address(Decoder& out, const Strings& operands) {
  const auto base = [&](const std::string& name) {
    return name == "r0" || name == "0" ? 0 : out.reg(name);
  };
  if (operands.size() < 2) out.give_up();
  const std::string& text = operands[1];
  const size_t open = text.find('(');
  const bool is_relative =
      open == std::string::npos ? operands.size() == 2 : operands.size() == 3 && operands[2] == "1";
  if (is_relative) {
    if (out.placed() == nullptr) out.give_up();
    return out.placed()->address + out.constant(trim(text.substr(0, open)));
  }
  if (open == std::string::npos) return base(text) + out.reg(operands[2]);
  return base(trim(text.substr(open + 1, text.size() - open - 2))) +
         out.constant(trim(text.substr(0, open)));
}

Vector PowerVectorInstruction::source(size_t index) {
  if (index >= operands_.size()) out_.give_up();
  const Vector held = out_.vector(operands_[index], 16);
  return {{held.words[1], held.words[0]}};
}

void PowerVectorInstruction::set_all(const Term& value, int size) {
  set(from_lanes(16, size, [&](int) -> const Term& { return value; }));
}

// A whole register is two accesses of eight bytes.
bool PowerVectorInstruction::access() {
  // By the size of the lanes whose order is turned round, or 16 for none.
  static const std::map<std::string, int> wholes = {{"xv", 16},   {"xvx", 16},  {"vx", 16},
                                                    {"xvp", 16},  {"xvpx", 16}, {"xvd2x", 8},
                                                    {"xvw4x", 4}, {"xvh8x", 2}, {"xvb16x", 1}};
  // An integer, or with no bytes a float of four.
  static const std::map<std::string, Type> scalars = {
      {"fd", {8}},           {"xsd", {8}},          {"xvds", {8}},        {"xvws", {4, false}},
      {"fiwa", {4}},         {"xsiwa", {4}},        {"fiwz", {4, false}}, {"xsiwz", {4, false}},
      {"fiw", {4}},          {"xsiw", {4}},         {"fs", {0}},          {"xssp", {0}},
      {"xsibz", {1, false}}, {"xsihz", {2, false}}, {"xsib", {1}},        {"xsih", {2}}};
  std::string name = name_;
  remove_prefix(name, "p");
  const bool loads = remove_prefix(name, "l");
  if (!loads && !remove_prefix(name, "st")) return false;
  if (wholes.contains(name)) {
    if (out_.placed() == nullptr) return false;  // no published model says how they divide
    const int size = wholes.at(name);
    const auto turned = [&](const Vector& value) {
      return size == 16
                 ? value
                 : from_lanes(16, size, [&](int i) { return value.lane(16 / size - 1 - i, size); });
    };
    Term start = power_address(out_, operands_);
    if (name == "vx") start = start & -16;
    for (int left = name.starts_with("xvp") ? 1 : 0; left >= 0; --left) {
      const std::string reg =
          left == 0 ? operands_[0] : "vs" + std::to_string(std::stoi(operands_[0].substr(2)) + 1);
      if (loads) {
        const Vector value = turned({{out_.load(8, start), out_.load(8, start + 8)}});
        out_.assign(reg, {{value.words[1], value.words[0]}});
      } else {
        const Vector held = out_.vector(reg, 16);
        const Vector value = turned({{held.words[1], held.words[0]}});
        for (const int64_t word : {0, 1}) out_.store(8, start + 8 * word, value.words[word]);
      }
      start = start + 16;
    }
    return true;
  }
  const bool is_indexed = remove_suffix(name, "x");
  const bool updates = remove_suffix(name, "u");
  if (!scalars.contains(name)) return false;
  const Type type = scalars.at(name);
  const Term address = power_address(out_, operands_);
  if (updates)
    out_.assign(
        out_.reg(is_indexed ? operands_[1] : split(split(operands_[1], '(').back(), ')')[0]),
        address);
  if (!loads) {
    out_.store(type.bytes == 0 ? 4 : type.bytes, address,
               type.bytes == 0 ? out_.real(Real::kResize, 8, scalar(0)) : scalar(0));
  } else if (name.starts_with("xv")) {
    set_all(out_.load(type.bytes, address), type.bytes);
  } else {
    set_scalar(type.bytes == 0 ? out_.real(Real::kResize, 4, out_.load(4, address))
                               : out_.load(type.bytes, address).as(type));
  }
  return true;
}

bool PowerVectorInstruction::move() {
  static const std::map<std::string, Type> widths = {{"d", {8}}, {"wa", {4}}, {"wz", {4, false}}};
  static const std::map<std::string, int> splats = {
      {"vspltisb", 1}, {"vspltish", 2}, {"vspltisw", 4}, {"xxspltib", 1}, {"xxspltiw", 4}};
  std::string width = name_.size() > 2 ? name_.substr(2) : "";
  const bool is_transfer =
      name_[0] == 'm' &&
      (remove_prefix(width, "vsr") || remove_prefix(width, "fpr") || remove_prefix(width, "vr"));
  const auto general = [&](size_t index) {
    return out_.operand(index) == "0" ? 0 : out_.reg(operands_[index]);
  };
  if (is_transfer && widths.contains(width)) {
    name_[1] == 't' ? set_scalar(general(1).as(widths.at(width)))
                    : out_.assign(general(0), scalar(1).as(widths.at(width)));
  } else if (name_ == "mfvsrld") {
    out_.assign(general(0), source(1).words[0]);
  } else if (name_ == "mtvsrdd") {
    set({{general(2), general(1)}});
  } else if (name_ == "mtvsrws") {
    set_all(general(1), 4);
  } else if (splats.contains(name_)) {
    set_all(out_.constant(out_.operand(1)), splats.at(name_));
  } else if (name_ == "xxspltidp") {
    set_all(out_.real(Real::kResize, 4, out_.constant(out_.operand(1))), 8);
  } else if (name_ == "xxsplti32dx") {
    const Vector own = source(0);
    set(from_lanes(16, 4, [&](int i) {
      return i % 2 != number(1) ? out_.constant(out_.operand(2)) : own.lane(i, 4);
    }));
  } else if (contains({"vextubrx", "vextuhrx", "vextuwrx", "vextublx", "vextuhlx", "vextuwlx"},
                      name_)) {
    const int size = 1 << std::string_view("bhw").find(name_[5]);
    const Term start = name_[6] == 'r' ? general(1) & 15 : 16 - size - (general(1) & 15);
    out_.assign(general(0),
                from_lanes(size, 1, [&](int i) { return byte_at(source(2), start + i); }).words[0]);
  } else {
    return false;
  }
  return true;
}

bool PowerVectorInstruction::lanewise() {
  static const std::map<std::string, std::string> bitwise = {
      {"xor", "xor"}, {"or", "or"},   {"and", "and"},   {"andc", "andn"},
      {"orc", "orn"}, {"nor", "nor"}, {"nand", "nand"}, {"eqv", "xnor"}};
  // Each has a letter for the size of its lanes, in place of the ?.
  static const std::map<std::string, std::string> sized = {
      {"vaddu?m", "add"}, {"vsubu?m", "sub"}, {"vmulu?m", "mul"},    {"vmull?", "mul"},
      {"vcmpequ?", "eq"}, {"vcmpgts?", "gt"}, {"vcmpgtu?", "above"}, {"vmins?", "min"},
      {"vmaxs?", "max"},  {"vminu?", "umin"}, {"vmaxu?", "umax"},    {"vsl?", "shl"},
      {"vsr?", "shr"},    {"vsra?", "sar"},   {"vneg?", "neg"},      {"vpopcnt?", "ones"}};
  std::string name = name_;
  if ((remove_prefix(name, "xxl") || remove_prefix(name, "v")) && bitwise.contains(name)) {
    // Clearing or filling a register like this works even if it was undefined.
    const bool is_constant =
        out_.operand(1) == out_.operand(2) && contains({"xor", "eqv", "orc"}, name);
    set(from_lanes(16, 8, [&](int i) {
      return is_constant
                 ? (name == "xor" ? 0 : -1)
                 : on_lanes(out_, bitwise.at(name), source(1).words[i], source(2).words[i], 8);
    }));
    return true;
  }
  if (contains({"xxmr", "vmr", "xxlnot", "vnot", "xxsel", "vsel"}, name_)) {
    set(from_lanes(16, 8, [&](int i) {
      const Term first = source(1).words[i];
      if (!name_.ends_with("sel")) return name_.ends_with("not") ? ~first : first;
      return (first & ~source(3).words[i]) | (source(2).words[i] & source(3).words[i]);
    }));
    return true;
  }
  const auto size_at = [&](size_t at) {
    return 1 << std::min<size_t>(std::string_view("bhwd").find(name_[at]), 4);
  };
  if (name_.size() == 8 && name_.starts_with("vexts") && size_at(7) <= 8) {
    set(from_lanes(16, size_at(7),
                   [&](int i) { return source(1).lane(i, size_at(7)).sign_extended(size_at(5)); }));
    return true;
  }
  if (name_.size() == 7 && name_.starts_with("vupk") && name_[5] == 's') {
    const int size = size_at(6);
    set(from_lanes(16, 2 * size, [&](int i) {
      return source(1).lane(i + (name_[4] == 'h' ? 8 / size : 0), size).sign_extended(size);
    }));
    return true;
  }
  for (const auto& [pattern, how] : sized) {
    const size_t at = pattern.find('?');
    if (name_.size() != pattern.size() || size_at(at) > 8 ||
        std::string(name_).replace(at, 1, "?") != pattern)
      continue;
    const int size = size_at(at);
    set(from_lanes(16, size, [&, &how = how](int i) {
      const Term a = source(1).lane(i, size);
      if (how == "neg" || how == "ones") return how == "neg" ? 0 - a : a.with(Op::kOnes);
      return on_lanes(out_, how, a, source(2).lane(i, size), size);
    }));
    return true;
  }
  return false;
}

bool PowerVectorInstruction::permute() {
  static const std::map<std::string, int> merges = {{"b", 1}, {"h", 2}, {"w", 4}, {"d", 8}};
  // From the lanes of two registers side by side, all numbered as the ISA does.
  const auto pick = [&](int size, size_t second, const std::function<int(int)>& from) {
    const int lanes = 16 / size;
    set(from_lanes(16, size, [&](int i) {
      const int lane = from(lanes - 1 - i);
      return source(lane < lanes ? 1 : second).lane(lanes - 1 - lane % lanes, size);
    }));
  };
  std::string name = name_;
  if (!remove_prefix(name, "xx") && !remove_prefix(name, "v")) return false;
  const int size =
      merges.contains(name.substr(name.size() - 1)) ? merges.at(name.substr(name.size() - 1)) : 0;
  if (name == "swapd") {
    pick(8, 1, [](int i) { return 1 - i; });
  } else if (name == "permdi") {
    pick(8, 2, [&](int i) { return i == 0 ? number(3) >> 1 : 2 + number(3) % 2; });
  } else if (name.size() == 5 && name.starts_with("splt") && size != 0) {
    pick(size, 1, [&](int) { return number(2) % (16 / size); });
  } else if (name == "mrgew" || name == "mrgow") {
    pick(4, 2, [&](int i) { return i % 2 * 4 + i / 2 * 2 + (name[3] == 'o' ? 1 : 0); });
  } else if (name.size() == 5 && name.starts_with("mrg") && size != 0) {
    pick(size, 2,
         [&](int i) { return i % 2 * (16 / size) + i / 2 + (name[3] == 'l' ? 8 / size : 0); });
  } else if (name == "sldwi" || name == "sldoi") {
    const int bytes = number(3) * (name == "sldwi" ? 4 : 1) % 16;
    const int unit = bytes % 8 == 0 ? 8 : bytes % 4 == 0 ? 4 : 1;
    pick(unit, 2, [&](int i) { return i + bytes / unit; });
  } else if (contains({"pkudum", "pkuwum", "pkuhum"}, name)) {
    pick(merges.at(name.substr(3, 1)) / 2, 2, [](int i) { return 2 * i + 1; });
  } else if (name.size() == 3 && name.starts_with("br") && size != 0) {
    pick(1, 1, [&](int i) { return i ^ (size - 1); });
  } else if (name == "perm" || name == "permr") {
    const bool is_short = name_[0] == 'x';
    Vector both = source(is_short ? 0 : 2);
    for (const Term& word : source(1).words) both.words.push_back(word);
    const Vector numbers = source(is_short ? 2 : 3);
    set(from_lanes(16, 1, [&](int i) {
      return byte_at(both, (numbers.lane(i, 1) ^ (name == "perm" ? 31 : 0)) & 31);
    }));
  } else {
    return false;
  }
  return true;
}

}  // namespace fenceline::model
