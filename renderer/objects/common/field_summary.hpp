// Describes the column of data that colours an object: its name, and its range or categories.
#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace filigree {

using ValueSpan = std::array<double, 2>;

/// The fraction of the way through `range` at which `value` lies: 0 at its first end and 1 at its second. If
/// the two ends are equal, that value gives 0.5.
inline double share_in(const ValueSpan& range, double value, bool logarithmic) {
    // Linear values are halved, so that the width of the widest range does not overflow.
    const auto scaled = [=](double x) { return !logarithmic ? x / 2 : x > 0 ? std::log(x) : std::nan(""); };
    const double span = scaled(range[1]) - scaled(range[0]);
    const double offset = scaled(value) - scaled(range[0]);
    return span != 0 ? offset / span : 0.5 + offset;
}

struct FieldSummary {
    std::string name;
    bool holds_dates = false;

    // These two apply when the column is drawn as a gradient.
    /// The values at the start and the end of the gradient.
    ValueSpan range{1, 1};
    /// The least and greatest finite values (on a log scale, the positive ones), if there are any.
    std::optional<ValueSpan> extremes = {};

    // These three apply when the column is drawn as categories.
    std::optional<std::vector<std::string>> categories = {};
    /// Whether the user gave the categories their order, which must then be kept.
    bool ordered = false;
    /// Whether some values are missing. They get the label after the last category's.
    bool has_missing = false;
};

/// Two summaries of the column that colours an object. `own` covers that object alone. `shown` is what the
/// picture uses: it has the range or the categories of all the objects that share the colour scale. Both are
/// null for an object that no column colours.
struct ShownField {
    std::shared_ptr<const FieldSummary> own, shown;
};

}  // namespace filigree
