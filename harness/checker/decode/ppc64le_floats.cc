// A scalar float is held as a double, whatever its precision.
#include "checker/decode/ppc64le_vectors.h"

namespace fenceline::model {

// By the name of the older instruction, without its f.
std::optional<Term> PowerVectorInstruction::real_lane(const std::string& name, int bytes,
                                                      const std::function<Term(size_t)>& in) {
  static const std::map<std::string, Real> unary = {
      {"sqrt", Real::kSqrt}, {"rin", Real::kAway},     {"rim", Real::kDown},
      {"rip", Real::kUp},    {"riz", Real::kTruncate}, {"ric", Real::kNearest}};
  const Term sign = sign_bit(bytes);
  if (contains({"add", "sub", "mul", "div"}, name))
    return on_lanes(out_, "f" + name, in(1), in(2), bytes);
  if (contains({"cmpeq", "cmpgt", "cmpge"}, name))
    return on_lanes(out_, "f" + name.substr(3), in(1), in(2), bytes);
  if (unary.contains(name)) return out_.real(unary.at(name), bytes, in(1));
  if (name == "mr") return in(1);
  if (name == "neg") return in(1) ^ sign;
  if (name == "abs") return magnitude(in(1), bytes);
  if (name == "nabs") return in(1) | sign;
  if (name == "cpsgn") return (in(1) & sign) | magnitude(in(2), bytes);
  if (name == "min" || name == "max")
    return least_or_most(out_, in(1), in(2), bytes, name == "max");
  if (name == "minc") return out_.real(Real::kLess, bytes, in(1), in(2)).select(in(1), in(2));
  if (name == "maxc") return out_.real(Real::kLess, bytes, in(2), in(1)).select(in(1), in(2));
  if (name == "sel") return on_lanes(out_, "fge", in(1), 0, bytes).select(in(2), in(3));
  std::string rest = name;
  const bool negates = remove_prefix(rest, "n");
  const bool subtracts = remove_prefix(rest, "msub");
  if ((!subtracts && !remove_prefix(rest, "madd")) || !contains({"", "a", "m"}, rest))
    return std::nullopt;
  // The newer ones use the target, as what is added or as a factor.
  const Term added = in(rest.empty() ? 3 : rest == "a" ? 0 : 2);
  return out_.real(Real::kMulAdd, bytes, in(1), in(rest == "m" ? 0 : 2),
                   added ^ (subtracts ? sign : 0)) ^
         (negates ? sign : 0);
}

std::optional<Term> PowerVectorInstruction::converted(const std::string& name, const Term& value) {
  static const std::map<std::string, Type> to_integers = {
      {"fctidz", {8}},   {"fctiduz", {8, false}},  {"fctiwz", {4}},   {"fctiwuz", {4, false}},
      {"cvdpsxds", {8}}, {"cvdpuxds", {8, false}}, {"cvdpsxws", {4}}, {"cvdpuxws", {4, false}}};
  if (to_integers.contains(name)) {
    const Type type = to_integers.at(name);
    const Term number =
        out_.real(Real::kUnordered, 8, value, value)
            .select(type.is_signed ? sign_bit(type.bytes) : 0, out_.integer_of(value, 8, type));
    return type.bytes == 8 ? number : number.zero_extended(4) | number << 32;
  }
  const auto widened = [&](const Term& single) { return out_.real(Real::kResize, 4, single); };
  const Type type{8, name.find('u') == std::string::npos};
  if (contains({"fcfid", "fcfidu", "cvsxddp", "cvuxddp"}, name))
    return out_.real_of(value, type, 8);
  if (contains({"cvsxwdp", "cvuxwdp"}, name))
    return out_.real_of((value >> 32).as({4, type.is_signed}), type, 8);
  if (contains({"fcfids", "fcfidus", "cvsxdsp", "cvuxdsp"}, name))
    return widened(out_.real_of(value, type, 4));
  if (name == "frsp" || name == "rsp") return widened(out_.real(Real::kResize, 8, value));
  if (name.starts_with("cvspdp")) return widened(value >> 32);
  if (!name.starts_with("cvdpsp")) return std::nullopt;
  const Term single = out_.real(Real::kResize, 8, value);
  return single | single << 32;
}

bool PowerVectorInstruction::real() {
  static const std::map<std::string, std::string> roundings = {
      {"rdpi", "rin"}, {"rdpim", "rim"}, {"rdpip", "rip"}, {"rdpiz", "riz"}, {"rdpic", "ric"}};
  if (contains({"fcmpu", "fcmpo", "xscmpudp", "xscmpodp"}, name_)) {
    const Term a = scalar(operands_.size() - 2);
    const Term b = scalar(operands_.size() - 1);
    out_.assign(out_.flag(field_ + "lt"), out_.real(Real::kLess, 8, a, b));
    out_.assign(out_.flag(field_ + "gt"), out_.real(Real::kLess, 8, b, a));
    out_.assign(out_.flag(field_ + "eq"), out_.real(Real::kEqual, 8, a, b));
    out_.assign(out_.flag(field_ + "so"), out_.real(Real::kUnordered, 8, a, b));
    return true;
  }
  std::string name = name_;
  const bool is_vector = remove_prefix(name, "xv");
  const bool is_old = name[0] == 'f';
  if ((!is_vector && !is_old && !remove_prefix(name, "xs")) || operands_.size() < 2) return false;
  if (const std::optional<Term> result = converted(name, scalar(1))) {
    is_vector ? set({{converted(name, source(1).words[0]).value(), *result}}) : set_scalar(*result);
    return true;
  }
  if (is_old) name.erase(0, 1);
  const bool is_single =
      is_old ? !name.ends_with("abs") && remove_suffix(name, "s") : remove_suffix(name, "sp");
  if (!is_old && !remove_suffix(name, "dp") && roundings.contains(name)) name = roundings.at(name);
  const int bytes = is_single ? 4 : 8;
  std::vector<Term> lanes;
  for (int lane = 0; lane < (is_vector ? 16 / bytes : 1); ++lane) {
    const std::optional<Term> result = real_lane(name, bytes, [&](size_t index) {
      if (is_vector) return source(index).lane(lane, bytes);
      return is_single ? out_.real(Real::kResize, 8, scalar(index)) : scalar(index);
    });
    if (!result) return false;
    lanes.push_back(*result);
  }
  is_vector ? set(from_lanes(16, bytes, [&](int i) { return lanes[i]; }))
            : set_scalar(is_single ? out_.real(Real::kResize, 4, lanes[0]) : lanes[0]);
  return true;
}

}  // namespace fenceline::model
