#include "primitives/io/read/mtl_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "primitives/data/data_source.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

/// Parses the arguments of `Kd`: three numbers, or one for a grey.
std::optional<Srgb8> diffuse_color(std::string_view words) {
    std::vector<double> levels;
    for (auto word = take_word(words); !word.empty() && levels.size() < 3; word = take_word(words)) {
        const std::optional<double> level = parse_number(replace_all(word, ",", "."));
        if (!level || !(*level >= 0 && *level <= 255)) return std::nullopt;
        levels.push_back(*level);
    }
    if (levels.size() == 1) levels.resize(3, levels[0]);
    if (levels.size() != 3) return std::nullopt;
    const double full = std::ranges::max(levels) >= least_bright_byte ? 255 : 1;
    return Srgb8{color_byte(levels[0], full), color_byte(levels[1], full), color_byte(levels[2], full)};
}

}  // namespace

MaterialColors read_material_colors(const TextFile& file, const Warn& warn) {
    MaterialColors colors;
    std::string material;
    std::string_view unread;
    std::vector<std::string> textured;
    for (std::string_view rest = file.text(); !rest.empty();) {
        std::string_view line = take_line(rest, "");
        const std::string_view word = take_word(line);
        const std::string keyword = lower_case(word);
        if (keyword == "newmtl") material = strip_blanks(line);
        if (keyword == "map_kd") textured.push_back(material);
        if (keyword != "kd") continue;
        if (const std::optional<Srgb8> color = diffuse_color(line.substr(0, line.find('#')))) {
            colors[material] = *color;
        } else if (unread.empty()) {
            unread = word;
        }
    }
    // In a material with a texture, which is not read, a black `Kd` is only a placeholder.
    for (const std::string& name : textured) {
        if (const auto found = colors.find(name); found != colors.end() && found->second == Srgb8{})
            colors.erase(found);
    }
    if (!unread.empty())
        warn(fmt::format("line {}: Kd needs three numbers from 0 to 1, so this material gives no colour",
                         file.locate(unread).line));
    return colors;
}

std::vector<std::string> material_library_lines(const TextFile& obj) {
    const std::string_view text = obj.text();
    constexpr std::size_t most_lines = 256;
    std::vector<std::string> lines;
    for (std::size_t at = text.find("mtllib"); at != std::string_view::npos && lines.size() < most_lines;
         at = text.find("mtllib", at + 1)) {
        const std::size_t before = at == 0 ? std::string_view::npos : text.find_last_not_of(" \t", at - 1);
        if (before != std::string_view::npos && text[before] != '\n') continue;
        std::string_view rest = text.substr(at);
        std::string_view line = take_line(rest, "");
        if (take_word(line) != "mtllib") continue;
        const std::string names(strip_blanks(line.substr(0, line.find(" #"))));
        if (!names.empty() && std::ranges::count(lines, names) == 0) lines.push_back(names);
    }
    return lines;
}

}  // namespace filigree
