#include "checker/decode/ppc64le_vectors.h"

namespace fenceline::model {

// A register's words are in the ISA's order, so the first is the more significant. A load or a
// store is two accesses of eight bytes.
bool decode_power_vector(Decoder& out, const std::string& name, const Strings& operands) {
  const auto source = [&](size_t index) { return out.vector(out.operand(index), 16).words; };
  const auto set = [&](const Term& high, const Term& low) {
    out.assign(operands[0], {{high, low}});
  };
  if (contains({"lxvd2x", "stxvd2x", "lvx", "stvx"}, name)) {
    if (out.placed() == nullptr) return false;  // no published model says how they divide
    const bool is_whole = name.ends_with("vx");
    Term low = (out.operand(1) == "0" ? 0 : out.reg(operands[1])) + out.reg(out.operand(2));
    if (is_whole) low = low & -16;
    const Term first = low + (is_whole ? 8 : 0);
    const Term second = low + (is_whole ? 0 : 8);
    if (name[0] == 'l') {
      set(out.load(8, first), out.load(8, second));
    } else {
      out.store(8, first, source(0)[0]);
      out.store(8, second, source(0)[1]);
    }
  } else if (name == "vspltisw" || name == "vspltisb") {
    const bool is_word = name.back() == 'w';
    const Term all = Term(out.constant(out.operand(1))).zero_extended(is_word ? 4 : 1) *
                     (is_word ? 0x1'0000'0001 : 0x0101'0101'0101'0101);
    set(all, all);
  } else if (contains({"xxlxor", "vxor", "xxlor", "vor"}, name)) {
    Op op = name.ends_with("xor") ? Op::kXor : Op::kOr;
    set(source(1)[0].with(op, source(2)[0]), source(1)[1].with(op, source(2)[1]));
  } else if (contains({"xxswapd", "xxmr", "vmr"}, name)) {
    const size_t first = name == "xxswapd" ? 1 : 0;
    set(source(1)[first], source(1)[1 - first]);
  } else if (name == "xxmrghd" || name == "xxmrgld") {
    const size_t word = name == "xxmrghd" ? 0 : 1;
    set(source(1)[word], source(2)[word]);
  } else if (name == "xxspltd") {
    const Term word = source(1)[out.constant(out.operand(2)) & 1];
    set(word, word);
  } else if (contains({"mtvsrd", "mtfprd", "mtvrd"}, name)) {
    set(out.reg(out.operand(1)), out.undefined());
  } else if (contains({"mfvsrd", "mffprd", "mfvrd"}, name)) {
    out.assign(out.reg(operands[0]), source(1)[0]);
  } else {
    return false;
  }
  return true;
}

}  // namespace fenceline::model
