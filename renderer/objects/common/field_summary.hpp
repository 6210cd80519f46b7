// What the labels of an object that is coloured by a column of its data stand for.
#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace filigree {

using ValueSpan = std::array<double, 2>;

/// Where a value lies in a range, from 0 to 1. A range of one value has that in its middle.
inline double share_in(const ValueSpan& range, double value, bool logarithmic) {
    // Halves, so that the widest range does not overflow.
    const auto scaled = [=](double x) { return !logarithmic ? x / 2 : x > 0 ? std::log(x) : std::nan(""); };
    const double span = scaled(range[1]) - scaled(range[0]);
    const double offset = scaled(value) - scaled(range[0]);
    return span != 0 ? offset / span : 0.5 + offset;
}

struct FieldSummary {
    std::string name;
    bool holds_dates = false;

    // Of a gradient:
    ValueSpan range{1, 1};                   ///< The values at the shares 0 and 1.
    std::optional<ValueSpan> extremes = {};  ///< Of the values that have a place on the scale, if any has.

    // Of categories:
    std::optional<std::vector<std::string>> categories = {};
    bool ordered = false;      ///< Whether their order is the user's.
    bool has_missing = false;  ///< Those values get the label after the last category's.
};

/// An object's field as it is, and as the picture shows it: with the range or the categories of all the objects
/// that share its scale. Both are null for an object that shows no field.
struct ShownField {
    std::shared_ptr<const FieldSummary> own, shown;
};

}  // namespace filigree
