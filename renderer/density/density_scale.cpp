#include "renderer/density/density_scale.hpp"

#include <tbb/parallel_sort.h>
#include <algorithm>

namespace filigree {

DensityScale::DensityScale(ColorScale kind, const std::optional<std::array<double, 2>>& range,
                           std::span<const float> counts, bool shows_each_point)
    : kind_(kind) {
    std::vector<float> sorted;
    std::ranges::copy_if(counts, std::back_inserter(sorted), [](float count) { return count > 0; });
    inked_ = sorted.size();
    if (sorted.empty()) sorted.push_back(0);
    tbb::parallel_sort(sorted);
    const auto quantile = [&](double share) -> double {
        return sorted[std::lround(share * static_cast<double>(sorted.size() - 1))];
    };
    constexpr int steps = 4096;
    for (int k = 0; k <= steps; ++k) quantiles_.push_back(static_cast<float>(quantile(1.0 * k / steps)));
    usual_ = quantile(0.5);
    // A few pixels on a fold or a cycle hold far more than the rest, and those at the fringe far fewer. The
    // range is kept wide, since a narrow one would show the chance differences between pixels as speckle.
    const bool is_linear = kind == ColorScale::linear;
    const double high = std::max({quantile(is_linear ? 0.99 : 0.997), (is_linear ? 1.25 : 3) * usual_, 1.0});
    const double low = std::min({shows_each_point ? quantile(0) / 2 : quantile(0.12), usual_ / 12, high / 40});
    range_ = range.value_or(kind == ColorScale::linear ? std::array{0.0, high}
                            : kind == ColorScale::log  ? std::array{std::max(low, high * 1e-6), high}
                                                       : std::array{std::max(quantile(0), 1.0),
                                                                   std::max(quantile(1), 2 * quantile(0) + 2)});
}

/// The share of the pixels that hold fewer points, and half of those that hold as many.
double DensityScale::rank_of(double count) const {
    const auto [first, end] = std::equal_range(quantiles_.begin(), quantiles_.end(), count, std::less());
    return static_cast<double>((first - quantiles_.begin()) + (end - quantiles_.begin())) /
           static_cast<double>(2 * quantiles_.size());
}

double DensityScale::share(double count) const {
    const auto [low, high] = range_;
    if (kind_ == ColorScale::rank) return rank_of(std::clamp(count, std::min(low, high), std::max(low, high)));
    return std::clamp(is_linear() ? (count - low) / (high - low) : std::log(count / low) / std::log(high / low),
                      0.0, 1.0);
}

}  // namespace filigree
