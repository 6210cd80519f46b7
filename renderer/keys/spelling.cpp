#include "renderer/keys/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "primitives/base/error.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

/// The unaccented base letter of each code point from U+00C0 to U+017F, or `.` if it has none.
constexpr std::string_view unaccented_letters =
    "aaaaaa.ceeeeiiii.nooooo.ouuuuy..aaaaaa.ceeeeiiii.nooooo.ouuuuy.y"
    "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiii..jjkk.lllllll"
    "lllnnnnnn...oooooo..rrrrrrssssssssttttttuuuuuuuuuuuuwwyyyzzzzzz.";
static_assert(unaccented_letters.size() == 0x180 - 0xC0);

bool lists_word(std::string_view words, const std::string& plain) {
    for (auto word = take_word(words); !word.empty(); word = take_word(words)) {
        if (word == plain) return true;
    }
    return false;
}

}  // namespace

std::string plain_spelling(std::string_view word) {
    const std::string lower = lower_case(word);
    std::string plain;
    for (std::size_t at = 0; at < lower.size(); ++at) {
        const auto lead = static_cast<unsigned char>(lower[at]);
        const bool two_bytes = lead >> 5U == 6 && at + 1 < lower.size();
        const unsigned code =
            two_bytes ? (lead & 0x1FU) << 6U | (static_cast<unsigned char>(lower[at + 1]) & 0x3FU) : 0;
        if (code >= 0xC0 && code < 0x180 && unaccented_letters[code - 0xC0] != '.') {
            plain += unaccented_letters[code - 0xC0];
            ++at;
        } else if (code >= 0x300 && code < 0x370) {
            ++at;  // Skip a combining accent.
        } else if (lead != '_' && lead != '-' && lead != ' ') {
            plain += lower[at];
        }
    }
    for (const auto& [other, ours] : {std::pair("colour", "color"), {"grey", "gray"}, {"disk", "disc"}})
        plain = replace_all(plain, other, ours);
    return plain;
}

std::optional<std::size_t> find_word(std::string_view word, const std::vector<std::string>& names) {
    auto found = std::ranges::find(names, word);
    if (found == names.end()) {
        const auto alike = [plain = plain_spelling(word)](const std::string& name) {
            return plain_spelling(name) == plain;
        };
        if (std::ranges::count_if(names, alike) != 1) return std::nullopt;
        found = std::ranges::find_if(names, alike);
    }
    return static_cast<std::size_t>(found - names.begin());
}

std::optional<Section> find_section(std::string_view word) {
    constexpr std::array<std::pair<std::string_view, Section>, 14> sections{
        {{"object objects", {"object", true}},
         {"light lights", {"light", true}},
         {"cut cuts", {"cut", true}},
         {"inset insets", {"inset", true}},
         {"text", {"text", false}},
         {"legend", {"legend", false, true}},
         {"axes", {"axes", false, true}},
         {"scalebar", {"scale_bar", false, true}},
         {"label labels", {"label", true}},
         {"keyframe keyframes", {"keyframe", true}},
         {"material materials", {"materials", false}},
         {"image", {"image", false}},
         {"camera", {"camera", false}},
         {"studio", {"studio", false}}}};
    const std::string plain = plain_spelling(word);
    for (const auto& [spellings, section] : sections) {
        if (lists_word(spellings, plain)) return section;
    }
    return std::nullopt;
}

std::optional<std::size_t> find_item(std::string_view name, std::size_t size) {
    static const std::array<std::vector<std::string_view>, 3> names{{{"0 x width first", "1 y height last"},
                                                                     {"0 x r red", "1 y g green", "2 z b blue"},
                                                                     {"0 x", "1 y", "2 width", "3 height"}}};
    if (size < 2 || size > 4) return std::nullopt;
    for (std::size_t i = 0; i < size; ++i) {
        if (lists_word(names[size - 2][i], lower_case(name))) return i;
    }
    return std::nullopt;
}

std::optional<std::string> find_synonym(std::string_view word, const std::vector<std::string>& names) {
    static const std::vector<std::pair<std::string, std::string_view>> synonyms{
        {"look_at", "target aim center centre lookto pointat"},
        {"position", "location eye from lookfrom origin translate"},
        {"translate", "position location translation offset move shift center centre"},
        {"rotate", "rotation angle turn orientation"},
        {"scale", "size scaling ratio factor"},
        {"size", "resolution res dimensions width height pixels"},
        {"samples", "spp quality rays"},
        {"bounces", "depth maxdepth maxbounces"},
        {"background", "bg backgroundcolor bgcolor"},
        {"transparent", "alpha transparency"},
        {"opacity", "alpha transparency transparent"},
        {"limits", "range ranges bounds xlim ylim zlim"},
        {"labels", "names titles xlabel ylabel zlabel"},
        {"point", "position location xyz"},
        {"unit", "units"},
        {"fov", "fieldofview angle vfov fovy"},
        {"azimuth", "yaw"},
        {"elevation", "pitch altitude"},
        {"type", "kind projection"},
        {"strength", "intensity power brightness energy emission"},
        {"color", "albedo basecolor diffuse tint"},
        {"ior", "eta refraction refractiveindex"},
        {"iterations", "depth level levels order steps generations"},
        {"orders", "iterations depth level levels"},
        {"radius", "thickness width diameter pointsize"},
        {"file", "path filename model source src"},
        {"palette", "colormap cmap colors gradient"},
        {"maps", "transforms transformations matrices"},
        {"weight", "p prob probability"},
        {"ifs", "fractal affine"},
        {"patches", "bezier"},
        {"arrows", "quiver vectors glyphs"},
        {"floor", "plane ground"},
        {"sun", "directional distant"},
        {"environment", "sky hdri ambient world"},
        {"diffuse", "matte matt lambertian"},
        {"glass", "dielectric"},
        {"metal", "conductor"},
        {"emissive", "emission emitter light glow"},
        {"chaos", "random stochastic"},
        {"sphere", "ball"},
        {"plane", "flat square"},
        {"riemann-sphere", "sphere"}};
    const std::string plain = plain_spelling(word);
    for (const auto& [ours, others] : synonyms) {
        if (lists_word(others, plain) && std::ranges::find(names, ours) != names.end()) return ours;
    }
    return std::nullopt;
}

std::string advice_on_word(std::string_view word, const std::vector<std::string>& names) {
    const auto synonym = find_synonym(word, names);
    return synonym ? fmt::format("; did you mean '{}'?", *synonym) : suggestion(word, names);
}

}  // namespace filigree
