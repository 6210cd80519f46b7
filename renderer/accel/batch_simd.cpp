// The kernels that select a batch's lanes.
#include "renderer/accel/column_packs.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

Selection lanes_equal_to(const Column<int>& column, std::size_t count, int value) {
    Selection chosen;
    for (std::size_t i = 0; i < count; i += width) chosen.add(i, bits_of(equal(load(column, i), value)));
    return chosen.before(count);
}

Selection positive_lanes(const Column<double>& column, std::size_t count) {
    Selection chosen;
    for (std::size_t i = 0; i < count; i += width) chosen.add(i, bits_of(load(column, i) > 0));
    return chosen.before(count);
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
