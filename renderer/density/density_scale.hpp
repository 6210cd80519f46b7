// Turns the count of points in a pixel into a place on a palette.
#pragma once

#include <optional>
#include <span>
#include <vector>
#include "primitives/base/algebra.hpp"

namespace filigree {

enum class ColorScale { linear, log, rank };

class DensityScale {
public:
    /// Without a `range`, it is found from the counts. The sparsest pixels then fade away, unless it
    /// `shows_each_point`.
    DensityScale(ColorScale kind, const std::optional<std::array<double, 2>>& range,
                 std::span<const float> counts, bool shows_each_point);

    /// From 0 to 1.
    double share(double count) const;
    const std::array<double, 2>& range() const { return range_; }
    ColorScale kind() const { return kind_; }
    std::size_t inked_pixels() const { return inked_; }
    bool is_linear() const { return kind_ == ColorScale::linear; }
    /// The median count of the pixels that are not empty, or 0 if all are.
    double usual_count() const { return usual_; }

private:
    double rank_of(double count) const;

    ColorScale kind_;
    std::array<double, 2> range_{1, 10};
    double usual_ = 0;
    std::size_t inked_ = 0;
    std::vector<float> quantiles_;  // The counts of the pixels that are not empty, at even steps of their rank.
};

}  // namespace filigree
