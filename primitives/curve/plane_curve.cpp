#include "primitives/curve/plane_curve.hpp"

#include <array>
#include <stdexcept>
#include <string_view>

namespace filigree {
namespace {

/// Wirth's four mutually recursive patterns. In a rule, A to D are the patterns one order lower, and a digit is
/// a step, laid out as on a numeric keypad: 8 is up, and 3 is down and to the right.
struct Patterns {
    std::string_view name;
    std::array<std::string_view, 4> patterns;
    // The rule for the whole curve. Its letters stand for patterns of the curve's own order.
    std::string_view whole;
    double step;         // A diagonal step's extent on each axis at order k, times 2ᵏ.
    double straight;     // The length of a horizontal or vertical step, as a multiple of that extent.
    Vec2 corner, inset;  // The curve starts at corner + inset × step.
    bool closed;
};

const std::array<Patterns, 2>& wirth_curves() {
    static const std::array<Patterns, 2> table{{
        {"hilbert", {"D4A2A6B", "C8B6B2A", "B6C8C4D", "A2D4D8C"}, "A", 2, 1, {1, 1}, {-0.5, -0.5}, false},
        {"sierpinski",
         {"A3B6D9A", "B1C2A3B", "C7D4B1C", "D9A8C7D"},
         "A3B1C7D9",
         0.5,
         2,
         {-1, 1},
         {2, -1},
         true},
    }};
    return table;
}

const Patterns& patterns_named(const std::string& name) {
    for (const Patterns& wirth : wirth_curves()) {
        if (wirth.name == name) return wirth;
    }
    throw std::invalid_argument("no curve is named " + name);
}

void follow(const Patterns& wirth, std::string_view rule, int order, double step, std::vector<Vec2>& points) {
    for (const char symbol : rule) {
        if (symbol >= 'A') {
            if (order > 0) follow(wirth, wirth.patterns[symbol - 'A'], order - 1, step, points);
            continue;
        }
        const int right = (symbol - '1') % 3 - 1;
        const int up = (symbol - '1') / 3 - 1;
        const double length = right == 0 || up == 0 ? wirth.straight * step : step;
        const Vec2 next = points.back() + length * Vec2(right, up);
        points.push_back(next);
    }
}

}  // namespace

std::vector<std::string> curve_names() {
    std::vector<std::string> names;
    for (const Patterns& wirth : wirth_curves()) names.emplace_back(wirth.name);
    return names;
}

double curve_steps(const std::string& name, int order) {
    // Each pattern has four letters and three steps, so one of order k has 4ᵏ - 1 steps.
    double steps = 0;
    for (const char symbol : patterns_named(name).whole)
        steps += symbol >= 'A' ? std::ldexp(1.0, 2 * order) - 1 : 1;
    return steps;
}

PlaneCurve plane_curve(const std::string& name, int order) {
    const Patterns& wirth = patterns_named(name);
    const double step = std::ldexp(wirth.step, -order);
    PlaneCurve curve{{wirth.corner + step * wirth.inset}};
    curve.points.reserve(static_cast<std::size_t>(curve_steps(name, order)) + 1);
    follow(wirth, wirth.whole, order, step, curve.points);
    curve.strands.push_back({0, static_cast<std::uint32_t>(curve.points.size()), wirth.closed});
    return curve;
}

std::vector<PlaneCurve> superimposed_curves(const std::string& name, int first, int last) {
    std::vector<PlaneCurve> curves;
    for (int order = first; order <= last; ++order) curves.push_back(plane_curve(name, order));
    return curves;
}

}  // namespace filigree
