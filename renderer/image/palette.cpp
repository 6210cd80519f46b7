#include "renderer/image/palette.hpp"

#include <algorithm>
#include <utility>

namespace filigree {
namespace {

std::pair<std::string, Palette> named_palette(const std::string& name, bool continuous, std::string_view hex) {
    Palette result{name, {}, continuous};
    for (std::size_t at = 0; at < hex.size(); at += 8)
        result.colors.push_back(parse_hex_color(hex.substr(at, 7)).value_or(Color::Zero()));
    return {name, result};
}

/// Resamples a gradient to 257 stops by blending in sRGB. It is for gradients that are defined that way, since
/// stops are otherwise blended in Oklab.
std::pair<std::string, Palette> blended_in_srgb(std::pair<std::string, Palette> named) {
    constexpr int steps = 256;
    const std::vector<Color> stops = std::exchange(named.second.colors, {});
    for (int k = 0; k <= steps; ++k) {
        const float place = static_cast<float>(k * (stops.size() - 1)) / steps;
        const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
        const Color from = stops[below].unaryExpr(&srgb_encode), to = stops[below + 1].unaryExpr(&srgb_encode);
        named.second.colors.emplace_back(
            (from + (place - static_cast<float>(below)) * (to - from)).unaryExpr(&srgb_decode));
    }
    return named;
}

std::map<std::string, Palette> with_reversed(const std::map<std::string, Palette>& palettes) {
    std::map<std::string, Palette> all = palettes;
    for (const auto& [name, palette] : palettes)
        all[name + "_r"] = {name + "_r", {palette.colors.rbegin(), palette.colors.rend()}, palette.continuous};
    return all;
}

/// Extends `colors` to `count`, each time adding the candidate that is farthest in Oklab from those so far. No
/// candidate is greyish, as missing values are, or so light or dark that shading would hide it.
void add_far_colors(std::vector<Color>& colors, std::size_t count) {
    constexpr int side = 8;
    std::vector<std::pair<Color, Vec3>> candidates;
    for (int k = 0; k < side * side * side; ++k) {
        const Eigen::Array3i levels(k % side, k / side % side, k / side / side);
        const Color color = (levels.cast<float>() / (side - 1)).unaryExpr(&srgb_decode);
        const Vec3 lab = oklab(color);
        if (lab[0] > 0.38 && lab[0] < 0.88 && lab.tail<2>().norm() > 0.06 && lab.tail<2>().norm() < 0.22)
            candidates.emplace_back(color, lab);
    }
    std::vector<double> distances(candidates.size(), infinity);
    for (std::size_t k = 0; colors.size() < count; ++k) {
        const Vec3 latest = oklab(colors[k]);
        for (std::size_t c = 0; c < candidates.size(); ++c)
            distances[c] = std::min(distances[c], (candidates[c].second - latest).norm());
        if (k + 1 < colors.size()) continue;
        const auto farthest = std::ranges::max_element(distances);
        // Once every candidate has been used, they are repeated.
        colors.push_back(
            candidates[*farthest > 0 ? farthest - distances.begin() : k % candidates.size()].first);
    }
}

}  // namespace

const std::map<std::string, Palette>& palette_presets() {
    // The gradients are nine stops each of the maps by Smith, van der Walt and Firing, and of cividis by Nuñez,
    // Anderton and Renslow. The two lists are Okabe and Ito's, without its black, and Paul Tol's "muted".
    // Coolwarm is Kenneth Moreland's, rdbu is Cynthia Brewer's, and twilight is Bastian Bechtold's.
    static const std::map<std::string, Palette> presets = with_reversed({
        named_palette("viridis", true,
                      "#440154 #472d7b #3b528b #2c728e #21918c #28ae80 #5ec962 #addc30 #fde725"),
        named_palette("magma", true, "#000004 #1d1147 #51127c #832681 #b73779 #e75263 #fc8961 #fec488 #fcfdbf"),
        named_palette("inferno", true,
                      "#000004 #210c4a #57106e #8a226a #bc3754 #e45a31 #f98e09 #f9cb35 #fcffa4"),
        named_palette("plasma", true,
                      "#0d0887 #4c02a1 #7e03a8 #aa2395 #cc4778 #e66c5c #f89540 #fdc527 #f0f921"),
        named_palette("cividis", true,
                      "#00224e #1a386f #434e6c #61656f #7d7c78 #9b9476 #bcae6c #dec958 #fee838"),
        named_palette("okabe-ito", false, "#0072b2 #e69f00 #009e73 #d55e00 #56b4e9 #cc79a7 #f0e442"),
        named_palette("tol", false, "#332288 #cc6677 #ddcc77 #117733 #88ccee #882255 #44aa99 #999933 #aa4499"),
        blended_in_srgb(named_palette(
            "coolwarm", true,
            "#3b4cc0 #445acc #4d68d7 #5775e1 #6282ea #6c8ef1 #779af7 #82a5fb #8db0fe #98b9ff #a3c2ff "
            "#aec9fd #b8d0f9 #c2d5f4 #ccd9ee #d5dbe6 #dddddd #e5d8d1 #ecd3c5 #f1ccb9 #f5c4ad #f7bba0 "
            "#f7b194 #f7a687 #f49a7b #f18d6f #ec7f63 #e57058 #de604d #d55042 #cb3e38 #c0282f #b40426")),
        blended_in_srgb(named_palette(
            "rdbu", true,
            "#67001f #b2182b #d6604d #f4a582 #fddbc7 #f7f7f7 #d1e5f0 #92c5de #4393c3 #2166ac #053061")),
        named_palette(
            "twilight", true,
            "#e2d9e2 #d7d7dd #c4ced4 #acc2cc #95b5c7 #81a6c3 #7297c1 #6887be #6276ba #5f64b5 #5e51ad "
            "#5d3da1 #592a8f #511b77 #45135c #381145 #2f1436 #3a113a #4a1342 #5f174a #741e4f #872750 "
            "#983550 #a64550 #b25652 #bb6958 #c27c63 #c89073 #cca389 #d1b6a3 #d8c7be #dfd4d6 #e2d9e2"),
        blended_in_srgb(named_palette("grays", true, "#000000 #ffffff")),
    });
    return presets;
}

std::vector<Color> distinct_colors(const Palette& palette, std::size_t count) {
    std::vector<Color> colors = palette.colors;
    if (palette.continuous && colors.size() > 1) {
        const bool is_cyclic = (colors.front() - colors.back()).abs().maxCoeff() < 0.05F;
        colors = gradient(colors, count + (is_cyclic ? 1 : 0));
    }
    if (colors.size() < count) add_far_colors(colors, count);
    colors.resize(count);
    return colors;
}

std::vector<Color> gradient(const std::vector<Color>& stops, std::size_t count) {
    if (stops.size() == 1) return stops;
    std::vector<Color> colors;
    for (std::size_t i = 0; i < count; ++i) {
        const double share = count == 1 ? 0.5 : static_cast<double>(i) / static_cast<double>(count - 1);
        const double place = share * static_cast<double>(stops.size() - 1);
        const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
        colors.push_back(blend_perceptually(stops[below], stops[below + 1],
                                            static_cast<float>(place - static_cast<double>(below))));
    }
    return colors;
}

}  // namespace filigree
