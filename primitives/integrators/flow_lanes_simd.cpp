#include "primitives/integrators/flow_lanes.hpp"
#include "primitives/simd/pack.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

void sample_step(const std::array<double, dense_terms + 1>& terms, double first, double step, std::size_t count,
                 double* values) {
    const std::array<double, dense_terms + 1> own = terms;
    Double place = iota<double>();
    for (std::size_t i = 0; i < count; i += width, place = place + static_cast<double>(width)) {
        const Double s = place * step + first, rest = 1 - s;
        store(values + i, FILIGREE_DENSE_VALUE(own, s, rest));
    }
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
