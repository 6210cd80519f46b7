// Chooses the round values that are marked on a colour bar or an axis, and their texts.
#pragma once

#include "renderer/figure/annotations.hpp"

namespace filigree {

struct Tick {
    double share;
    std::string text;
};

/// Returns ticks at round numbers or dates, at most about `most` of them.
std::vector<Tick> ticks_of(const ColorKey& key, int most);

/// The ticks of an axis, whose texts may share a power of ten and an offset.
struct AxisTicks {
    std::vector<std::pair<double, std::string>> ticks;  ///< Each value and its text, in ascending order.
    /// What turns a tick's number into its value, such as "×10⁻³ +1.5". It is empty if they are the same.
    std::string note = {};
};

/// At most about `most` ticks, at round numbers or dates.
AxisTicks axis_ticks(double low, double high, int most, bool dates);
/// Ticks at those of `values` that lie from `low` to `high`.
AxisTicks given_axis_ticks(std::vector<double> values, double low, double high, bool dates);

/// A number with as few digits as it needs, and a power of ten if it is very large or small.
std::string plain_number(double value);

}  // namespace filigree
