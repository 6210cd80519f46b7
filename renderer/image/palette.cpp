#include "renderer/image/palette.hpp"

namespace filigree {
namespace {

std::pair<std::string, Palette> named_palette(const std::string& name, bool continuous, std::string_view hex) {
    Palette result{name, {}, continuous};
    for (std::size_t at = 0; at < hex.size(); at += 8)
        result.colors.push_back(parse_hex_color(hex.substr(at, 7)).value_or(Color::Zero()));
    return {name, result};
}

}  // namespace

const std::map<std::string, Palette>& palette_presets() {
    // The gradients are nine stops each of the maps by Smith, van der Walt and Firing, and of cividis by Nuñez,
    // Anderton and Renslow. The two lists are Okabe and Ito's, without its black, and Paul Tol's "muted".
    static const std::map<std::string, Palette> presets{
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
    };
    return presets;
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
