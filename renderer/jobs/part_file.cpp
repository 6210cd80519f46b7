#include "renderer/jobs/part_file.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cstring>
#include <sstream>

namespace filigree {
namespace {

/// Holds the format's version, the shard's index and count, and "finished" or "unfinished".
constexpr const char* part_attribute = "FiligreePart";
/// In format 1, a part is as large as its picture. In format 2, it holds only its shard's tiles, packed side by
/// side as in its Film.
constexpr int part_format_version = 2;
/// Merging has no geometry to work a legend out from, so a part holds its annotations, as JSON.
constexpr const char* annotations_attribute = "FiligreeAnnotations";

using PartJson = nlohmann::json;

PartJson color_json(const Color& color) {
    return {color[0], color[1], color[2]};
}

Color json_color(const PartJson& json) {
    return Color(json.get<std::array<float, 3>>().data());
}

PartJson legend_json(const ColorKey& key) {
    PartJson json{
        {"label", image_text(key.label)}, {"names", key.names}, {"range", key.range}, {"log", key.logarithmic}};
    if (key.dates) json["dates"] = true;
    for (const Color& color : key.colors) json["colors"].push_back(color_json(color));
    return json;
}

ColorKey json_legend(const PartJson& json) {
    ColorKey key{json.at("label"),      {}, json.at("names"), json.at("range"), json.at("log"),
                 json.contains("dates")};
    for (std::size_t i = 0; i < std::max({json.at("colors").size(), key.names.size(), std::size_t{1}}); ++i)
        key.colors.push_back(json_color(json["colors"].at(i)));
    return key;
}

std::string annotations_text(const Annotations& all) {
    PartJson json{{"font", image_text(all.text.font)},
                  {"paper", color_json(all.paper)},
                  {"below", all.side == LegendSide::bottom},
                  {"insets", PartJson::array()}};
    if (all.text.size) json["size"] = *all.text.size;
    if (all.text.color) json["color"] = color_json(*all.text.color);
    for (const auto& [pixels, centre, zoom] : all.insets)
        json["insets"].push_back(
            {pixels.x, pixels.y, pixels.width, pixels.height, centre.x(), centre.y(), zoom});
    // The first legend has a key of its own, "legend", where release 1.1.0 stores a part's only legend.
    for (const ColorKey& key : all.legends)
        (json.contains("legend") ? json["more_legends"].emplace_back() : json["legend"]) = legend_json(key);
    return json.dump();
}

Annotations read_annotations(const std::string& text) {
    const PartJson json = PartJson::parse(text);
    Annotations all{{json.at("font"), {}, {}},
                    json_color(json.at("paper")),
                    {},
                    json.at("below") ? LegendSide::bottom : LegendSide::right};
    if (json.contains("size")) all.text.size = json["size"].get<double>();
    if (json.contains("color")) all.text.color = json_color(json["color"]);
    for (const PartJson& n : json.at("insets"))
        all.insets.push_back({{n.at(0), n.at(1), n.at(2), n.at(3)},
                              Vec2(n.at(4).get<double>(), n.at(5).get<double>()),
                              n.at(6)});
    if (!json.contains("legend")) return all;
    all.legends.push_back(json_legend(json["legend"]));
    for (const PartJson& key : json.value("more_legends", PartJson::array()))
        all.legends.push_back(json_legend(key));
    return all;
}

}  // namespace

void write_part(const std::filesystem::path& path, const Film& film, const PartInfo& info, Cancel cancel) {
    const Rect window = film.shard().packed(film.window());
    ImageHeader header{window.width, window.height, film.layout().names,
                       std::vector(film.channels(), ChannelType::single), info.provenance.as_text()};
    header.text[part_attribute] =
        fmt::format("{} {} {} {}", info.shard.count > 1 ? part_format_version : 1, info.shard.index,
                    info.shard.count, info.finished ? "finished" : "unfinished");
    if (!info.annotations.legends.empty() || !info.annotations.insets.empty())
        header.text[annotations_attribute] = annotations_text(info.annotations);
    write_image(
        path, header,
        [&](int first, int end, void* rows) {
            std::memcpy(rows, film.row(window.y + first),
                        sizeof(float) * film.channels() * window.width * (end - first));
        },
        cancel);
}

PartInfo read_part_info(const std::filesystem::path& path) {
    ImageHeader header = read_image_header(path);
    PartInfo info{Provenance::of(header), {}};
    int version = 0;
    std::string state;
    std::istringstream(header.text[part_attribute]) >> version >> info.shard.index >> info.shard.count >> state;
    if (version > part_format_version)
        throw InputError({path.string()},
                         "a later Filigree wrote this part, in a format that this one cannot read");
    if (state.empty() || info.shard.index < 0 || info.shard.index >= info.shard.count) {
        throw InputError({path.string()}, "this is a foreign file, not a part made by render --shard");
    }
    info.finished = state == "finished";
    info.is_packed = version > 1;
    try {
        if (header.text.contains(annotations_attribute))
            info.annotations = read_annotations(header.text[annotations_attribute]);
    } catch (const PartJson::exception&) {
        throw InputError({path.string()}, "the part's legend or insets are damaged");
    }
    return info;
}

void read_part(const std::filesystem::path& path, const PartInfo& info, const Rect& whole, Film& film) {
    const Shard& shard = info.shard;
    const Rect& window = film.window();
    const Rect stored = info.is_packed ? shard.packed(whole) : whole;
    const auto begin = [&](const ImageHeader& header) -> RowSink {
        const std::vector<std::string>& names = film.layout().names;
        if (header.width != stored.width || header.height != stored.height ||
            !std::ranges::is_permutation(header.channels, names))
            throw InputError({path.string()}, "the part's size or channels are not those of its settings");
        // EXR keeps channels in its own order.
        std::vector<std::ptrdiff_t> targets;
        targets.reserve(names.size());
        for (const std::string& name : header.channels)
            targets.push_back(std::ranges::find(names, name) - names.begin());
        return [&, targets](int first, int end, const float* rows) {
            for (int y = whole.y + first; y < whole.y + end; ++y, rows += stored.width * targets.size()) {
                for (int left = window.x; left < window.x + window.width; left += tile_side) {
                    if (!shard.owns_pixel(left, y)) continue;
                    const float* from =
                        rows + ((info.is_packed ? shard.packed(left) : left) - stored.x) * targets.size();
                    float* to = film.pixel(left, y);
                    for (int x = left; x < std::min(left + tile_side, window.x + window.width);
                         ++x, to += targets.size()) {
                        for (const std::ptrdiff_t target : targets) to[target] = *from++;
                    }
                }
            }
        };
    };
    read_image(path, begin, {window.y - whole.y, window.y - whole.y + window.height});
}

}  // namespace filigree
