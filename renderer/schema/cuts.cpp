#include "renderer/schema/cuts.hpp"

namespace filigree {

bool Cut::applies_to(const std::vector<Object>& all, std::size_t number) const {
    const auto listed = static_cast<std::int64_t>(all[number].owner.value_or(number));
    return objects ? std::ranges::count(*objects, listed) > 0 : !all[number].is_backdrop();
}

std::vector<Plane> cut_planes(const std::vector<Cut>& cuts, const std::vector<Object>& objects,
                              std::size_t number) {
    std::vector<Plane> planes;
    for (std::uint32_t k = 0; k < cuts.size(); ++k) {
        if (!cuts[k].applies_to(objects, number)) continue;
        planes.push_back(cuts[k].plane());
        if (cuts[k].color) planes.back().label = first_cut_label + k;
    }
    return planes;
}

std::vector<Color> cut_colors(const std::vector<Cut>& cuts) {
    std::vector<Color> colors;
    colors.reserve(cuts.size());
    for (const Cut& cut : cuts) colors.push_back(cut.color.value_or(Color::Zero()));
    return colors;
}

}  // namespace filigree
