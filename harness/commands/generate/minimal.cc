#include "commands/generate/minimal.h"

#include <cstdint>
#include <set>

namespace fenceline::cycles {
namespace {

class Lattice {
 public:
  using Oracle = std::function<std::optional<bool>(const Point&)>;

  Lattice(const std::vector<Axis>& axes, const Oracle& oracle) : oracle_(oracle) {
    size_t points = 1;
    for (const Axis& axis : axes) {
      Cones& down = below_.emplace_back();
      Cones& up = above_.emplace_back(axis.size());
      for (size_t choice = 0; choice < axis.size(); ++choice) {
        std::set<size_t> cone = {choice};
        for (const size_t weaker : axis[choice])
          cone.insert(down[weaker].begin(), down[weaker].end());
        down.emplace_back(cone.begin(), cone.end());
        for (const size_t weaker : cone) up[weaker].push_back(choice);
      }
      sizes_.push_back(axis.size());
      points *= axis.size();
    }
    known_.resize(points, Known::kNothing);
  }

  // Each point comes after all those below it, so one that is enough, and not yet covered, is
  // minimal.
  std::vector<Point> minimal() {
    std::vector<Point> found;
    Point point(sizes_.size());
    for (size_t index = 0; index < known_.size(); ++index, advance(point, sizes_)) {
      const Known before = known_[index];
      if (before != Known::kNothing && before != Known::kEnough) continue;
      const Known answer = ask(point);
      if (answer == Known::kEnough) {
        found.push_back(point);
        mark(point, above_, Known::kCovered);
      } else if (answer == Known::kTooWeak) {
        mark(strongest_too_weak(point), below_, Known::kTooWeak);
      }
    }
    return found;
  }

 private:
  enum class Known : uint8_t { kNothing, kUnanswered, kTooWeak, kEnough, kCovered };
  using Cones = std::vector<std::vector<size_t>>;  // by choice, with itself, weakest first

  Known ask(const Point& point) {
    size_t index = 0;
    for (size_t axis = 0; axis < point.size(); ++axis) index = index * sizes_[axis] + point[axis];
    if (known_[index] != Known::kNothing) return known_[index];
    const std::optional<bool> answer = oracle_(point);
    if (!answer) return known_[index] = Known::kUnanswered;
    return known_[index] = *answer ? Known::kEnough : Known::kTooWeak;
  }

  Point strongest_too_weak(Point point) {
    for (size_t axis = 0; axis < point.size(); ++axis) {
      const std::vector<size_t>& stronger = above_[axis][point[axis]];
      for (size_t i = stronger.size(); i-- > 0;) {
        point[axis] = stronger[i];
        if (ask(point) == Known::kTooWeak) break;
      }
    }
    return point;
  }

  void mark(const Point& point, const std::vector<Cones>& cones, Known what, size_t axis = 0,
            size_t index = 0) {
    for (const size_t choice : cones[axis][point[axis]]) {
      if (axis + 1 < point.size()) {
        mark(point, cones, what, axis + 1, index * sizes_[axis] + choice);
      } else {
        known_[index * sizes_[axis] + choice] = what;
      }
    }
  }

  const Oracle& oracle_;
  std::vector<size_t> sizes_;
  std::vector<Cones> below_, above_;
  std::vector<Known> known_;
};

}  // namespace

std::vector<Point> minimal_points(
    const std::vector<Axis>& axes,
    const std::function<std::optional<bool>(const Point&)>& is_enough) {
  return Lattice(axes, is_enough).minimal();
}

bool advance(Point& point, const std::vector<size_t>& sizes) {
  for (size_t axis = point.size(); axis-- > 0;) {
    if (++point[axis] < sizes[axis]) return true;
    point[axis] = 0;
  }
  return false;
}

}  // namespace fenceline::cycles
