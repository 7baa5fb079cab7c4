#include "checker/decode/aarch64.h"

namespace fenceline::model {

// [x1], [x1,#8], [x1,w2,sxtw], [x1,#8]! or [x1],#8. The last two also change the register.
Term ArmInstruction::address(size_t index) {
  const std::string& text = out_.operand(index);
  const size_t close = text.find(']');
  if (text[0] != '[' || close == std::string::npos) out_.give_up();
  Strings parts = split(text.substr(1, close - 1), ',');
  for (std::string& part : parts) part = trim(part);
  const Term base = out_.reg(parts[0]);
  Term sum = parts.size() > 1 ? base + modified(parts, 1) : base;
  if (text.back() == '!') out_.assign(base, sum);
  if (index + 1 < operands_.size()) out_.assign(base, base + value(index + 1));
  return sum;
}

// Removes a final b or h from `name`, and gives the size of the access.
int ArmInstruction::take_size(std::string& name, size_t data) const {
  if (remove_suffix(name, "b")) return 1;
  return remove_suffix(name, "h") ? 2 : width(data);
}

bool ArmInstruction::load_or_store() {
  using namespace tag;
  static const std::map<std::string, Tags> forms = {
      {"ldr", 0},    {"ldur", 0},          {"ldtr", 0},
      {"ldar", kA},  {"ldapr", kQ},        {"ldapur", kQ},
      {"str", 0},    {"ldxr", kExclusive}, {"ldaxr", kExclusive | kA},
      {"stur", 0},   {"sttr", 0},          {"stlr", kL},
      {"stlur", kL}, {"stxr", kExclusive}, {"stlxr", kExclusive | kL}};
  std::string name = name_;
  if (operands_.size() < 2 || (name[0] != 'l' && name[0] != 's')) return false;
  const size_t data = name[0] == 's' && name.find("xr") != std::string::npos ? 1 : 0;
  const int bytes = remove_suffix(name, "w") ? 4 : take_size(name, data);
  const bool is_signed = remove_suffix(name, "s");
  if (!forms.contains(name)) return false;
  if (name[0] == 's') {
    const Term status = out_.store(bytes, address(data + 1), value(data), forms.at(name));
    if (data == 1) write(0, status);
  } else {
    write(0, out_.load(bytes, address(1), forms.at(name)).sign_extended(is_signed ? bytes : 8));
  }
  return true;
}

// An exclusive pair is one access, but a load of 16 bytes only if its store then succeeds. The
// others are two, unless LSE2 makes them one. ldiapp and stilp keep their two in order.
bool ArmInstruction::pair() {
  using namespace tag;
  static const std::map<std::string, Tags> forms = {
      {"ldp", 0},           {"ldnp", 0},
      {"ldpsw", 0},         {"stp", 0},
      {"ldxp", kExclusive}, {"ldaxp", kExclusive | kA},
      {"ldiapp", kQ},       {"stnp", 0},
      {"stxp", kExclusive}, {"stlxp", kExclusive | kL},
      {"stilp", kL}};
  if (!forms.contains(name_)) return false;
  const Tags tags = forms.at(name_);
  const bool is_exclusive = (tags & kExclusive) != 0;
  const size_t first = name_[0] == 's' && is_exclusive ? 1 : 0;
  const int bytes = name_ == "ldpsw" ? 4 : width(first);
  const bool is_one = is_exclusive ? first == 1 || bytes == 4 : out_.has("lse2") && name_ != "stnp";
  Grouping grouping = is_one ? Grouping::kSameAccess : Grouping::kSameInstruction;
  if (!is_one && !is_exclusive && tags != 0) grouping = Grouping::kNone;
  const Term start = address(first + 2);
  if (name_[0] == 'l') {
    const int extended = name_ == "ldpsw" ? 4 : 8;
    write(0, out_.load(bytes, start, tags).sign_extended(extended));
    write(1, out_.load(bytes, start + bytes, tags, grouping).sign_extended(extended));
  } else if (grouping == Grouping::kNone && operands_.back().ends_with('!')) {
    out_.store(bytes, start + bytes, value(1), tags);
    out_.store(bytes, start, value(0), tags);
  } else {
    const Term status = out_.store(bytes, start, value(first), tags);
    const auto second = [&] { out_.store(bytes, start + bytes, value(first + 1), tags, grouping); };
    if (is_exclusive) write(0, status);
    is_exclusive ? out_.unless(status, second) : second();
  }
  return true;
}

bool ArmInstruction::atomic() {
  static const std::map<std::string, Operation> forms = {
      {"swp", Operation::kExchange},    {"cas", Operation::kCas},
      {"ldadd", Operation::kFetchAdd},  {"ldclr", Operation::kFetchAnd},
      {"ldset", Operation::kFetchOr},   {"ldeor", Operation::kFetchXor},
      {"ldsmin", Operation::kFetchMin}, {"ldumin", Operation::kFetchMin},
      {"ldsmax", Operation::kFetchMax}, {"ldumax", Operation::kFetchMax}};
  if (operands_.size() < 2 || !operands_.back().ends_with(']')) return false;
  // stadd is ldadd into the zero register.
  const bool has_result = !name_.starts_with("st");
  std::string name = has_result ? name_ : "ld" + name_.substr(2);
  const int bytes = take_size(name, 0);
  const Tags written = remove_suffix(name, "l") ? tag::kL : 0;
  Tags read = remove_suffix(name, "a") ? tag::kA : 0;
  if (!forms.contains(name)) return false;
  const size_t result = name == "cas" ? 0 : 1;
  if (!has_result || is_zero(out_.operand(result))) read = tag::kNoReturn;
  std::array<Term, 3> in = {address(has_result ? 2 : 1), value(0)};
  if (name == "cas") in[2] = value(1);
  if (name == "ldclr") in[1] = ~in[1];
  const Term old =
      out_.update(forms.at(name), {bytes, name.starts_with("ldsm")}, in, read, written);
  if (has_result) write(result, old);
  return true;
}

// As after a cas, the result of one that succeeds may come from the expected value.
bool ArmInstruction::atomic_pair() {
  if (!contains({"casp", "caspa", "caspl", "caspal"}, name_)) return false;
  const std::array<Term, 2> expected = {value(0), value(1)};
  const auto [wrote, found] =
      out_.swap_pair(width(), address(4), expected, {value(2), value(3)},
                     name_.starts_with("caspa") ? tag::kA : 0, name_.ends_with('l') ? tag::kL : 0);
  const Term forwards = wrote & out_.either();
  for (const size_t half : {0, 1}) write(half, forwards.select(expected.at(half), found.at(half)));
  return true;
}

}  // namespace fenceline::model
