#include "renderer/scene/presets.hpp"

namespace filigree {
namespace {

std::pair<std::string, Palette> palette(const std::string& name, bool continuous, std::string_view hex) {
    Palette result{name, {}, continuous};
    for (std::size_t at = 0; at < hex.size(); at += 8)
        result.colors.push_back(parse_hex_color(hex.substr(at, 7)).value_or(Color::Zero()));
    return {name, result};
}

}  // namespace

const std::map<std::string, MaterialSettings>& material_presets() {
    using enum MaterialType;
    static const std::map<std::string, MaterialSettings> presets{
        {"clay", {diffuse, {0.62F, 0.23F, 0.12F}}},
        {"paper", {diffuse, {0.8F, 0.8F, 0.8F}}},
        {"slate", {diffuse, {0.06F, 0.07F, 0.085F}}},
        {"wool", {diffuse, {0.07F, 0.2F, 0.5F}}},
        {"porcelain", {plastic, {0.82F, 0.81F, 0.77F}, 0.12}},
        {"cobalt", {plastic, {0.025F, 0.12F, 0.45F}, 0.2}},
        {"jade", {plastic, {0.06F, 0.36F, 0.22F}, 0.25}},
        {"lacquer", {plastic, {0.5F, 0.025F, 0.02F}, 0.15}},
        {"gold", {metal, {1.0F, 0.72F, 0.29F}, 0.28}},
        {"silver", {metal, {0.95F, 0.94F, 0.92F}, 0.2}},
        {"copper", {metal, {0.95F, 0.56F, 0.4F}, 0.3}},
        {"steel", {metal, {0.55F, 0.56F, 0.57F}, 0.35}},
        {"mirror", {metal, {0.95F, 0.95F, 0.95F}, 0}},
        {"glass", {glass, {1, 1, 1}, 0}},
        {"frosted", {glass, {1, 1, 1}, 0.35}},
    };
    return presets;
}

const std::map<std::string, Palette>& palette_presets() {
    // The gradients are nine stops each of the maps by Smith, van der Walt and Firing, and of cividis by Nuñez,
    // Anderton and Renslow. The two lists are Okabe and Ito's, without its black, and Paul Tol's "muted".
    static const std::map<std::string, Palette> presets{
        palette("viridis", true, "#440154 #472d7b #3b528b #2c728e #21918c #28ae80 #5ec962 #addc30 #fde725"),
        palette("magma", true, "#000004 #1d1147 #51127c #832681 #b73779 #e75263 #fc8961 #fec488 #fcfdbf"),
        palette("inferno", true, "#000004 #210c4a #57106e #8a226a #bc3754 #e45a31 #f98e09 #f9cb35 #fcffa4"),
        palette("plasma", true, "#0d0887 #4c02a1 #7e03a8 #aa2395 #cc4778 #e66c5c #f89540 #fdc527 #f0f921"),
        palette("cividis", true, "#00224e #1a386f #434e6c #61656f #7d7c78 #9b9476 #bcae6c #dec958 #fee838"),
        palette("okabe-ito", false, "#0072b2 #e69f00 #009e73 #d55e00 #56b4e9 #cc79a7 #f0e442"),
        palette("tol", false, "#332288 #cc6677 #ddcc77 #117733 #88ccee #882255 #44aa99 #999933 #aa4499"),
    };
    return presets;
}

MaterialSettings default_material(MaterialType type) {
    MaterialSettings material{type};
    if (type == MaterialType::glass) material.roughness = 0;
    if (type == MaterialType::glass || type == MaterialType::emissive) material.color = Color::Ones();
    return material;
}

}  // namespace filigree
