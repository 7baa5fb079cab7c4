#include "checker/values/floats.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace fenceline::model {
namespace {

template <typename Real>
using BitsOf = std::conditional_t<sizeof(Real) == 4, uint32_t, uint64_t>;

template <typename Real>
constexpr auto kQuietBits = std::bit_cast<BitsOf<Real>>(std::numeric_limits<Real>::quiet_NaN());

template <typename Real>
Datum datum_of_real(Real value) {
  if (!std::isnan(value)) return {static_cast<int64_t>(std::bit_cast<BitsOf<Real>>(value))};
  const Datum rest = Datum::unknown(Ignorance::kUndefined).part(0, sizeof(Real));
  return *apply(Op::kOr, rest, {static_cast<int64_t>(kQuietBits<Real>)});
}

template <typename Real>
std::optional<Real> real_of(const Datum& datum) {
  const auto unknown = static_cast<BitsOf<Real>>(datum.doubt.bits);
  const auto bits = static_cast<BitsOf<Real>>(datum.value);
  if (unknown != 0 && (bits & ~unknown & kQuietBits<Real>) != kQuietBits<Real>) return std::nullopt;
  return std::bit_cast<Real>(bits);
}

template <typename Real>
int64_t saturated(Real value, Type type) {
  const int bits = 8 * type.bytes - (type.is_signed ? 1 : 0);
  const auto most = static_cast<int64_t>(~uint64_t{0} >> (64 - bits));
  if (std::isnan(value)) return 0;
  if (value >= std::ldexp(Real{1}, bits)) return most;
  if (!type.is_signed) return value <= 0 ? 0 : static_cast<int64_t>(static_cast<uint64_t>(value));
  return value <= -std::ldexp(Real{1}, bits) ? ~most : static_cast<int64_t>(value);
}

template <typename Real>
Datum computed(const step::Float& operation, Real a, Real b, Real c) {
  using enum step::Float::Kind;
  using Other = std::conditional_t<sizeof(Real) == 4, double, float>;
  switch (operation.kind) {
    case kAdd:
      return datum_of_real(a + b);
    case kSub:
      return datum_of_real(a - b);
    case kMul:
      return datum_of_real(a * b);
    case kDiv:
      return datum_of_real(a / b);
    case kSqrt:
      return datum_of_real(std::sqrt(a));
    case kMulAdd:
      return datum_of_real(std::fma(a, b, c));
    case kResize:
      return datum_of_real(static_cast<Other>(a));
    case kToInteger:
      return {saturated(a, operation.integer)};
    case kNearest:
      return datum_of_real(std::nearbyint(a));
    case kAway:
      return datum_of_real(std::round(a));
    case kDown:
      return datum_of_real(std::floor(a));
    case kUp:
      return datum_of_real(std::ceil(a));
    case kTruncate:
      return datum_of_real(std::trunc(a));
    case kLess:
      return {a < b ? 1 : 0};
    case kEqual:
      return {a == b ? 1 : 0};
    default:
      return {std::isunordered(a, b) ? 1 : 0};
  }
}

template <typename Real>
std::optional<Datum> if_known(const step::Float& operation, const Datum& a, const Datum& b,
                              const Datum& c) {
  if (operation.kind == step::Float::Kind::kFromInteger) {
    const Datum number = a.as(operation.integer);
    if (!number.is_known()) return std::nullopt;
    return datum_of_real(operation.integer.is_signed
                             ? static_cast<Real>(number.value)
                             : static_cast<Real>(static_cast<uint64_t>(number.value)));
  }
  const std::optional<Real> x = real_of<Real>(a), y = real_of<Real>(b), z = real_of<Real>(c);
  return x && y && z ? std::optional(computed(operation, *x, *y, *z)) : std::nullopt;
}

}  // namespace

Datum apply(const step::Float& operation, const Datum& a, const Datum& b, const Datum& c) {
  using enum step::Float::Kind;
  const std::optional<Datum> result = operation.bytes == 4 ? if_known<float>(operation, a, b, c)
                                                           : if_known<double>(operation, a, b, c);
  if (result) return *result;
  const Datum unknown =
      Datum::unknown(std::max<Ignorance>({a.doubt.reason, b.doubt.reason, c.doubt.reason}));
  if (operation.kind >= kLess) return *apply(Op::kAnd, unknown, {1});
  if (operation.kind == kToInteger) return unknown.as(operation.integer);
  return unknown.part(0, operation.kind == kResize ? 12 - operation.bytes : operation.bytes);
}

}  // namespace fenceline::model
