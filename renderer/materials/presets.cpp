#include "renderer/materials/presets.hpp"

namespace filigree {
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
        {"chrome", {metal, {0.62F, 0.64F, 0.66F}, 0.05}},
        {"mirror", {metal, {0.95F, 0.95F, 0.95F}, 0}},
        {"glass", {glass, {1, 1, 1}, 0}},
        {"frosted", {glass, {1, 1, 1}, 0.35}},
    };
    return presets;
}

bool is_reserved_material(const std::string& name) {
    return name != "chrome" && material_presets().contains(name);
}

MaterialSettings default_material(MaterialType type) {
    MaterialSettings material{type};
    if (type == MaterialType::glass) material.roughness = 0;
    if (type == MaterialType::glass || type == MaterialType::emissive) material.color = Color::Ones();
    return material;
}

}  // namespace filigree
