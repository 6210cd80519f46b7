#include "renderer/jobs/annotations_json.hpp"

#include <nlohmann/json.hpp>
#include "renderer/image/image_file.hpp"

namespace filigree {
namespace {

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

PartJson marks_json(const Marks& marks) {
    PartJson all = PartJson::array();
    for (const Mark& mark : marks) {
        if (const auto* text = std::get_if<TextMark>(&mark)) {
            all.push_back({{"text", text->text},
                           {"size", text->face.size},
                           {"ink", text->ink},
                           {"at", {text->x, text->y}},
                           {"upwards", text->upwards},
                           {"opacity", text->opacity}});
            if (text->halo) all.back()["halo"] = *text->halo;
        } else if (const auto* line = std::get_if<LineMark>(&mark)) {
            all.push_back({{"line", line->points},
                           {"width", line->width},
                           {"ink", line->ink},
                           {"opacity", line->opacity}});
        } else {
            const auto& polygon = std::get<PolygonMark>(mark);
            all.push_back({{"polygon", polygon.points}, {"ink", polygon.ink}, {"opacity", polygon.opacity}});
        }
    }
    return all;
}

Marks json_marks(const PartJson& all, const TextSettings& style) {
    Marks marks;
    for (const PartJson& json : all) {
        const auto ink = json.at("ink").get<Ink>();
        const auto opacity = json.at("opacity").get<float>();
        if (json.contains("text")) {
            const Typeface face{style.font, std::clamp(json.at("size").get<double>(), 1.0, 4000.0), false,
                                false, style.math};
            marks.emplace_back(TextMark{
                json["text"], face, ink, json.at("at").at(0), json["at"].at(1), 0.5, json.at("upwards"),
                opacity, json.contains("halo") ? std::optional(json["halo"].get<Ink>()) : std::nullopt});
            continue;
        }
        const PartJson& points = json.at(json.contains("line") ? "line" : "polygon");
        if (points.size() < 2) continue;
        marks.push_back(json.contains("line") ? Mark(LineMark{points, json.at("width"), ink, false, opacity})
                                              : Mark(PolygonMark{points, ink, opacity}));
    }
    return marks;
}

Annotations json_annotations(const PartJson& json) {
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
    all.text.math = json.contains("math");
    all.title = json.value("title", "");
    all.title_lines = std::clamp(json.value("title_lines", 0), 0, 10000);
    all.overlay = {json_marks(json.value("marks", PartJson::array()), all.text),
                   json_marks(json.value("panes", PartJson::array()), all.text)};
    if (!json.contains("legend")) return all;
    all.legends.push_back(json_legend(json["legend"]));
    for (const PartJson& key : json.value("more_legends", PartJson::array()))
        all.legends.push_back(json_legend(key));
    return all;
}

}  // namespace

std::string annotations_text(const Annotations& all) {
    if (all.legends.empty() && all.insets.empty() && all.title_lines == 0 && all.overlay.marks.empty() &&
        all.overlay.panes.empty())
        return "";
    PartJson json{{"font", image_text(all.text.font)},
                  {"paper", color_json(all.paper)},
                  {"below", all.side == LegendSide::bottom},
                  {"insets", PartJson::array()}};
    if (all.text.size) json["size"] = *all.text.size;
    if (all.text.color) json["color"] = color_json(*all.text.color);
    for (const auto& [pixels, centre, zoom] : all.insets)
        json["insets"].push_back(
            {pixels.x, pixels.y, pixels.width, pixels.height, centre.x(), centre.y(), zoom});
    if (all.text.math) json["math"] = true;
    if (all.title_lines > 0) json.update({{"title", image_text(all.title)}, {"title_lines", all.title_lines}});
    if (!all.overlay.marks.empty()) json["marks"] = marks_json(all.overlay.marks);
    if (!all.overlay.panes.empty()) json["panes"] = marks_json(all.overlay.panes);
    // The first legend has a key of its own, "legend", where release 1.1.0 stores a part's only legend.
    for (const ColorKey& key : all.legends)
        (json.contains("legend") ? json["more_legends"].emplace_back() : json["legend"]) = legend_json(key);
    return json.dump();
}

std::optional<Annotations> read_annotations(const std::string& text) {
    try {
        return json_annotations(PartJson::parse(text));
    } catch (const PartJson::exception&) {
        return std::nullopt;
    }
}

}  // namespace filigree
