// The weakest combinations of choices that are enough, where a stronger choice never hurts.
#pragma once

#include <functional>
#include <optional>
#include <vector>

namespace fenceline::cycles {

// For each choice, those that are just weaker, which all come before it.
using Axis = std::vector<std::vector<size_t>>;
// A choice on each axis.
using Point = std::vector<size_t>;

// An answer settles every point above it or below it, so few are asked about. It helps if each
// axis has one strongest choice. A point with no answer settles nothing, and is left out.
std::vector<Point> minimal_points(
    const std::vector<Axis>& axes,
    const std::function<std::optional<bool>(const Point&)>& is_enough);

// Goes through all the points, from all zeros, and returns false after the last.
bool advance(Point& point, const std::vector<size_t>& sizes);

}  // namespace fenceline::cycles
