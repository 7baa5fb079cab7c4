#include "checker/decode/ppc64le_vectors.h"

namespace fenceline::model {
namespace {

class PowerInstruction {
 public:
  PowerInstruction(Decoder& out, const Instruction& instruction)
      : out_(out), name_(instruction.mnemonic), operands_(instruction.operands) {}

  bool decode() {
    if (contains({"sync", "hwsync", "lwsync", "isync", "eieio"}, name_))
      return operands_.empty() && out_.fence(name_ == "hwsync" ? "sync" : name_);
    if (contains({"nop", "dcbt", "dcbtst", "dcbtct", "dcbtstct", "yield", "mdoio", "mdoom", "miso",
                  "pnop", "cctpl", "cctpm"},
                 name_))
      return true;
    if (!operands_.empty() && operands_[0].starts_with("cr") && operands_[0].size() == 3) {
      field_ = operands_[0];
      operands_.erase(operands_.begin());
    }
    if (branch()) return true;
    if (operands_.empty()) return false;
    if (access() || compare() || condition_register() || wide_access() ||
        PowerVectorInstruction(out_, name_, operands_, field_).decode())
      return true;
    const bool sets_flags = remove_suffix(name_, ".");
    std::optional<Term> result = arithmetic();
    if (!result) result = newer_arithmetic();
    if (!result) result = with_carry();
    if (!result) result = shift();
    if (!result) result = rotate();
    if (!result) return false;
    out_.assign(reg(0), *result);
    if (sets_flags) set_flags(*result, 0, Op::kLt);
    return true;
  }

 private:
  [[nodiscard]] const std::string& text(size_t index) const {
    if (index >= operands_.size()) out_.give_up();
    return operands_[index];
  }
  Term reg(size_t index) { return out_.reg(text(index)); }
  Term base(const std::string& name) { return name == "r0" || name == "0" ? 0 : out_.reg(name); }
  [[nodiscard]] int64_t number(size_t index) const { return out_.constant(text(index)); }
  Term immediate(size_t index, bool is_signed = true) {
    return Type{2, is_signed}.wrap(number(index));
  }
  Term flag(const std::string& name) { return out_.flag(field_ + name); }

  void set_flags(const Term& a, const Term& b, Op less) {
    out_.assign(flag("lt"), a.with(less, b));
    out_.assign(flag("gt"), b.with(less, a));
    out_.assign(flag("eq"), a.is(b));
    out_.assign(flag("so"), 0);  // no instruction that is known sets what this is copied from
  }

  bool access() {
    static const std::map<std::string, int> sizes = {
        {"lbz", 1},  {"lhz", 2},  {"lwz", 4},  {"ld", 8},   {"lha", 2},  {"lwa", 4},
        {"stb", 1},  {"sth", 2},  {"stw", 4},  {"std", 8},  {"lbar", 1}, {"lhar", 2},
        {"lwar", 4}, {"ldar", 8}, {"stbc", 1}, {"sthc", 2}, {"stwc", 4}, {"stdc", 8}};
    std::string name = name_;
    remove_prefix(name, "p");
    const bool is_conditional = remove_suffix(name, ".");
    const bool is_indexed = remove_suffix(name, "x");
    const bool is_reversed = remove_suffix(name, "br");
    if (is_reversed && (name == "lh" || name == "lw")) name += "z";
    const bool updates = remove_suffix(name, "u");
    if (!sizes.contains(name) || is_conditional != name.ends_with('c')) return false;
    const int bytes = sizes.at(name);
    const size_t open = text(1).find('(');
    if (name_[0] != 'p' && is_indexed == (open != std::string::npos)) return false;
    const Term address = power_address(out_, operands_);
    if (updates)
      out_.assign(out_.reg(is_indexed ? text(1)
                                      : trim(text(1).substr(open + 1, text(1).size() - open - 2))),
                  address);
    const auto ordered = [&](const Term& value) {
      return is_reversed ? reversed(value, 8, 8 * bytes) : value;
    };
    const Tags tags = is_conditional || name.ends_with("ar") ? tag::kExclusive : 0;
    if (name[0] != 's') {
      out_.assign(reg(0),
                  ordered(out_.load(bytes, address, tags)).as({name.ends_with('a') ? bytes : 8}));
    } else if (const Term failed = out_.store(bytes, address, ordered(reg(0)), tags);
               is_conditional) {
      out_.assign(flag("lt"), 0);
      out_.assign(flag("gt"), 0);
      out_.assign(flag("eq"), failed.is(0));
    }
    return true;
  }

  // Sixteen bytes in a pair of registers, of which the first is the more significant; but with a
  // prefix, the less.
  bool wide_access() {
    if (!contains({"lq", "stq", "plq", "pstq", "lqarx", "stqcx."}, name_) ||
        out_.placed() == nullptr)
      return false;
    const Term address = power_address(out_, operands_);
    Term high = reg(0);
    Term low = out_.reg("r" + std::to_string(std::stoi(text(0).substr(1)) + 1));
    if (name_[0] == 'p') std::swap(low, high);
    const Tags tags = name_.find('x') != std::string::npos ? tag::kExclusive : 0;
    if (name_.find("lq") != std::string::npos) {
      out_.assign(low, out_.load(8, address, tags));
      out_.assign(high, out_.load(8, address + 8, tags, Grouping::kSameAccess));
      return true;
    }
    const Term failed = out_.store(8, address, low, tags);
    out_.unless(failed, [&] { out_.store(8, address + 8, high, tags, Grouping::kSameAccess); });
    if (tags != 0) set_flags(failed, 0, Op::kLt);
    if (tags != 0) out_.assign(flag("gt"), 0);
    return true;
  }

  // Of POWER9 and POWER10.
  std::optional<Term> newer_arithmetic() {
    if (name_ == "pli") return number(1);
    if (name_ == "pla") return power_address(out_, operands_);
    if (name_ == "paddi" && out_.placed() != nullptr)
      return (operands_.size() > 3 && text(3) == "1" ? out_.placed()->address : base(text(1))) +
             number(2);
    if (name_ == "maddld") return reg(1) * reg(2) + reg(3);
    if (name_ == "extswsli") return reg(1).sign_extended(4) << number(2);
    if (name_ == "cnttzd" || name_ == "cnttzw")
      return trailing_zeros(reg(1), name_.back() == 'w' ? 4 : 8);
    if (contains({"brd", "brw", "brh"}, name_))
      return reversed(reg(1), 8, name_[2] == 'd' ? 64 : name_[2] == 'w' ? 32 : 16);
    if (contains({"modsw", "moduw", "modsd", "modud"}, name_)) {
      const Type type{name_[4] == 'w' ? 4 : 8, name_[3] == 's'};
      return (reg(1) - divided(type) * reg(2)).as(type);
    }
    if (name_ == "setb") return out_.flag(text(1) + "lt").select(-1, out_.flag(text(1) + "gt"));
    if (contains({"setbc", "setbcr", "setnbc", "setnbcr"}, name_))
      return (condition_bit(text(1)) ^ (name_.back() == 'r' ? 1 : 0)) * (name_[3] == 'n' ? -1 : 1);
    const auto by_lanes = [&](int size, const std::function<Term(const Term&, int)>& lane) {
      return from_lanes(8, size, [&](int i) { return lane(Vector{{reg(1)}}.lane(i, size), i); })
          .words[0];
    };
    if (name_ == "popcntw")
      return by_lanes(4, [](const Term& word, int) { return word.with(Op::kOnes); });
    if (name_ != "cmpb") return std::nullopt;
    return by_lanes(
        1, [&](const Term& byte, int i) { return 0 - byte.is(Vector{{reg(2)}}.lane(i, 1)); });
  }

  bool compare() {
    std::string name = name_;
    const bool has_immediate = remove_suffix(name, "i");
    if (!contains({"cmpw", "cmpd", "cmplw", "cmpld"}, name)) return false;
    if (operands_.size() == 3 && out_.number(text(0))) {
      field_ = "cr" + text(0);
      operands_.erase(operands_.begin());
    }
    const Type type{name.back() == 'w' ? 4 : 8, name.size() == 4};
    set_flags(reg(0).as(type), (has_immediate ? immediate(1, type.is_signed) : reg(1)).as(type),
              type.is_signed ? Op::kLt : Op::kBelow);
    return operands_.size() == 2;
  }

  bool branch() {
    static const std::map<std::string, std::pair<const char*, int>> conditions = {
        {"beq", {"eq", 0}}, {"bne", {"eq", 1}}, {"blt", {"lt", 0}}, {"ble", {"gt", 1}},
        {"bng", {"gt", 1}}, {"bgt", {"gt", 0}}, {"bge", {"lt", 1}}, {"bnl", {"lt", 1}},
        {"bso", {"so", 0}}, {"bun", {"so", 0}}, {"bns", {"so", 1}}, {"bnu", {"so", 1}}};
    std::string name = name_;
    if (!remove_suffix(name, "+")) remove_suffix(name, "-");
    if (operands_.size() == 2 && name[0] == 'b' && out_.number(text(0))) {
      field_ = "cr" + text(0);
      operands_.erase(operands_.begin());
    }
    if (name.starts_with('b') && operands_.empty()) return branch_to_register(name, conditions);
    // Code that wants its own address calls the next instruction.
    if (name == "bcl" && operands_.size() == 3 && text(0) == "20" && out_.placed() != nullptr) {
      out_.assign(out_.hidden("lr"), out_.placed()->next);
      out_.jump(text(2));
      return true;
    }
    if (operands_.size() != 1) return false;
    if (name == "b" || name == "bl") {
      if (name == "bl") out_.assign(out_.hidden("lr"), out_.return_address());
      out_.jump(text(0));
    } else if (conditions.contains(name)) {
      out_.branch(flag(conditions.at(name).first) ^ conditions.at(name).second, text(0));
    } else if (name == "bdnz" || name == "bdz") {
      const Term left = out_.hidden("ctr") - 1;
      out_.assign(out_.hidden("ctr"), left);
      out_.branch(name == "bdz" ? left.is(0) : left, text(0));
    } else if (name == "mtlr" || name == "mtctr") {
      out_.assign(out_.hidden(name.substr(2)), reg(0));
    } else if (name == "mflr" || name == "mfctr") {
      out_.assign(reg(0), out_.hidden(name.substr(2)));
    } else {
      return false;
    }
    return true;
  }

  // blr, bctrl, beqlr, ...
  bool branch_to_register(std::string name, const auto& conditions) {
    const bool calls = remove_suffix(name, "l");
    const bool returns = remove_suffix(name, "lr");
    if ((!returns && !remove_suffix(name, "ctr")) || (name != "b" && !conditions.contains(name)))
      return false;
    if (name != "b")
      out_.branch(flag(conditions.at(name).first) ^ conditions.at(name).second ^ 1, ".+4");
    if (calls) out_.assign(out_.hidden("lr"), out_.return_address());
    const Term target = out_.hidden(returns ? "lr" : "ctr");
    returns && !calls ? out_.return_to(target) : out_.jump_to(target);
    return true;
  }

  // "4*cr5+eq", "eq", or its number.
  Term condition_bit(const std::string& name) {
    if (const std::optional<int64_t> bit = out_.number(name)) return condition_bit(*bit);
    const size_t plus = name.find('+');
    const std::string bit = replace_all(name.substr(plus + 1), "un", "so");
    return out_.flag((plus == std::string::npos ? "cr0" : name.substr(2, plus - 2)) + bit);
  }
  Term condition_bit(int64_t bit) {
    return out_.flag("cr" + std::to_string(bit / 4) + words("lt gt eq so").at(bit & 3));
  }

  bool condition_register() {
    static const std::map<std::string, Op> logic = {
        {"cror", Op::kOr},    {"crand", Op::kAnd}, {"crxor", Op::kXor}, {"crnor", Op::kOr},
        {"crnand", Op::kAnd}, {"creqv", Op::kXor}, {"crorc", Op::kOr},  {"crandc", Op::kAnd}};
    const auto bit = [&](size_t index) { return condition_bit(text(index)); };
    if (logic.contains(name_)) {
      const Term both = bit(1).with(logic.at(name_), bit(2) ^ (name_.ends_with('c') ? 1 : 0));
      out_.assign(bit(0), both ^ (name_[2] == 'n' || name_ == "creqv" ? 1 : 0));
    } else if (name_ == "crnot" || name_ == "crmove") {
      out_.assign(bit(0), bit(1) ^ (name_ == "crnot" ? 1 : 0));
    } else if (name_ == "crset" || name_ == "crclr") {
      out_.assign(bit(0), name_ == "crset" ? 1 : 0);
    } else if (name_.starts_with("isel")) {
      const Term holds = name_ == "isel" ? bit(3) : condition_bit(name_.substr(4));
      out_.assign(reg(0), holds.select(base(text(1)), reg(2)));
    } else if (name_ == "mcrf" && text(0).size() == 3) {
      for (const char* name : {"lt", "gt", "eq", "so"})
        out_.assign(flag(name), out_.flag(text(0) + name));
    } else {
      return move_fields();
    }
    return true;
  }

  // A mask names the fields, with 128 for the first.
  bool move_fields() {
    const bool reads = name_ == "mfcr" || name_ == "mfocrf";
    if (!reads && !contains({"mtcr", "mtcrf", "mtocrf"}, name_)) return false;
    const int64_t mask = operands_.size() == 1 ? 255 : number(reads ? 1 : 0);
    Term word;
    for (int bit = 0; bit < 32; ++bit) {
      if ((mask >> (7 - bit / 4) & 1) == 0) continue;
      if (reads) word = word | condition_bit(bit) << (31 - bit);
      if (!reads) out_.assign(condition_bit(bit), reg(operands_.size() - 1) >> (31 - bit) & 1);
    }
    if (reads) out_.assign(reg(0), word);
    return true;
  }

  // Each is a + b + c, where a subtraction inverts the first, and sets the carry.
  std::optional<Term> with_carry() {
    static const Strings names =
        words("addic addc adde addze addme subfic subfc subfe subfze subfme");
    if (!contains(names, name_)) return std::nullopt;
    const bool subtracts = name_[0] == 's';
    const Term carry = out_.flag("carry");
    const Term a = subtracts ? ~reg(1) : reg(1);
    Term b = name_.ends_with("me") ? -1 : 0;
    if (operands_.size() > 2) b = name_.ends_with("ic") ? immediate(2) : reg(2);
    const Term carried = name_.ends_with('e') ? carry : Term(subtracts ? 1 : 0);
    const Term sum = (subtracts ? b - reg(1) - 1 : a + b) + carried;
    // Compilers test for zero with these two. Said so, the test also works on a pointer.
    const bool tests_zero =
        name_.ends_with("ic") && b.operand.constant.number == (subtracts ? 0 : -1);
    out_.assign(carry, tests_zero ? reg(1).with(subtracts ? Op::kEq : Op::kNe, 0)
                                  : ((a & b) | ((a | b) & ~sum)).is_negative());
    return sum;
  }

  // It never traps, but the result is undefined where there is none.
  Term divided(Type type) {
    const Term a = reg(1).as(type);
    const Term b = reg(2).as(type);
    const Term least = type.wrap(int64_t{1} << (8 * type.bytes - 1));
    const Term has_none = b.is(0) | (type.is_signed ? a.is(least) & b.is(-1) : 0);
    return (quotient_of(a, b, type) + has_none.select(out_.undefined(), 0))
        .zero_extended(type.bytes);
  }

  std::optional<Term> arithmetic() {
    static const std::map<std::string, Op> with_register = {
        {"add", Op::kAdd},       {"sub", Op::kSub},
        {"and", Op::kAnd},       {"or", Op::kOr},
        {"xor", Op::kXor},       {"mulld", Op::kMul},
        {"mulhd", Op::kHighMul}, {"mulhdu", Op::kUnsignedHighMul}};
    static const std::map<std::string, Op> with_unsigned = {
        {"andi", Op::kAnd},  {"ori", Op::kOr},  {"xori", Op::kXor},
        {"andis", Op::kAnd}, {"oris", Op::kOr}, {"xoris", Op::kXor}};
    static const std::map<std::string, int> extensions = {
        {"mr", 8}, {"extsb", 1}, {"extsh", 2}, {"extsw", 4}};
    const int shift = name_.ends_with("is") ? 16 : 0;
    if (with_register.contains(name_)) return reg(1).with(with_register.at(name_), reg(2));
    if (with_unsigned.contains(name_))
      return reg(1).with(with_unsigned.at(name_), immediate(2, false) << shift);
    if (extensions.contains(name_)) return reg(1).sign_extended(extensions.at(name_));
    if (name_ == "li" || name_ == "lis") return immediate(1) << shift;
    if (name_ == "addi" || name_ == "addis") return base(text(1)) + (immediate(2) << shift);
    if (name_ == "subi") return base(text(1)) - immediate(2);
    if (name_ == "subf") return reg(2) - reg(1);
    if (name_ == "eqv") return ~(reg(1) ^ reg(2));
    if (contains({"divw", "divwu", "divd", "divdu"}, name_))
      return divided({name_[3] == 'w' ? 4 : 8, !name_.ends_with('u')});
    if (name_ == "mulhw" || name_ == "mulhwu") {
      const Type type{4, name_ == "mulhw"};
      return (reg(1).as(type) * reg(2).as(type) >> 32).zero_extended(4);
    }
    if (name_ == "neg") return 0 - reg(1);
    if (name_ == "not") return ~reg(1);
    if (name_ == "nor") return ~(reg(1) | reg(2));
    if (name_ == "nand") return ~(reg(1) & reg(2));
    if (name_ == "andc") return reg(1) & ~reg(2);
    if (name_ == "orc") return reg(1) | ~reg(2);
    if (name_ == "mulli") return reg(1) * immediate(2);
    if (name_ == "mullw") return reg(1).sign_extended(4) * reg(2).sign_extended(4);
    if (name_ == "cntlzd") return reg(1).with(Op::kClz);
    if (name_ == "cntlzw") return reg(1).zero_extended(4).with(Op::kClz) - 32;
    if (name_ == "popcntd") return reg(1).with(Op::kOnes);
    return std::nullopt;
  }

  std::optional<Term> shift() {
    std::string name = name_;
    const bool has_immediate = remove_suffix(name, "i");
    const int bytes = name.ends_with('w') ? 4 : 8;
    if (!contains({"sld", "srd", "srad", "slw", "srw", "sraw"}, name)) return std::nullopt;
    const bool is_signed = name.size() == 4;
    Op op = name[1] == 'l' ? Op::kShl : is_signed ? Op::kSar : Op::kShr;
    const Term count = has_immediate ? number(2) : reg(2) & (16 * bytes - 1);
    // A count of 64 to 127 shifts everything out: here, in a second and a third shift.
    const Term half = (count & 64) >> 1;
    const Type type{bytes, is_signed};
    const Term value = reg(1).as(type);
    const Term result = value.with(op, count).with(op, half).with(op, half).as(type);
    // The carry says that ones were shifted out of a negative number.
    if (is_signed)
      out_.assign(out_.flag("carry"),
                  value.is_negative() & value.with(Op::kNe, result << count << half << half));
    return result;
  }

  // Bits are numbered from the top, and a mask may wrap round.
  std::optional<Term> rotate() {
    const auto mask = [](int64_t first, int64_t last) {
      const int64_t from = low_bits(64 - first);
      return first <= last ? from & ~low_bits(63 - last) : from | ~low_bits(63 - last);
    };
    const auto turned = [&](const Term& value) { return rotated_right(value, -number(2), 8); };
    if (name_ == "clrldi") return reg(1) & mask(number(2), 63);
    if (name_ == "clrlwi") return reg(1) & mask(number(2) + 32, 63);
    if (name_ == "clrrdi") return reg(1) & mask(0, 63 - number(2));
    if (name_ == "rotldi") return turned(reg(1));
    if (name_ == "rotrdi") return rotated_right(reg(1), number(2), 8);
    if (name_ == "rotld" || name_ == "rotlw")
      return rotated_right(reg(1), 0 - reg(2), name_ == "rotld" ? 8 : 4);
    if (name_ == "rldicl") return turned(reg(1)) & mask(number(3), 63);
    if (name_ == "rldicr") return turned(reg(1)) & mask(0, number(3));
    if (name_ == "rldic") return turned(reg(1)) & mask(number(3), 63 - number(2));
    const auto inserted = [&](const Term& field, int64_t chosen) {
      return (field & chosen) | (reg(0) & ~chosen);
    };
    if (name_ == "rldimi") return inserted(turned(reg(1)), mask(number(3), 63 - number(2)));
    if (name_ == "clrrwi") return reg(1) & mask(32, 63 - number(2));
    if (name_ == "rotlwi") return rotated_right(reg(1), -number(2), 4);
    if (name_ != "rlwinm" && name_ != "rlwimi") return std::nullopt;
    const int64_t chosen = mask(number(3) + 32, number(4) + 32);
    // Where a shift will do, it keeps what is known of an address.
    const int64_t wrapped = low_bits(number(2));
    const Term field = (chosen & ~wrapped) == 0 ? reg(1) >> (32 - number(2))
                       : (chosen & (wrapped | ~low_bits(32))) == 0
                           ? reg(1) << number(2)
                           : turned(reg(1).zero_extended(4) | reg(1) << 32);
    return name_ == "rlwinm" ? field & chosen : inserted(field, chosen);
  }

  Decoder& out_;
  std::string name_;
  Strings operands_;
  std::string field_ = "cr0";  // of the condition register
};

}  // namespace

bool decode_ppc64le(Decoder& out, const Instruction& instruction) {
  return PowerInstruction(out, instruction).decode();
}

}  // namespace fenceline::model
