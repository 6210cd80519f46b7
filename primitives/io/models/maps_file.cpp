#include "primitives/io/models/maps_file.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <numeric>

#include "primitives/attractor/patch_ifs.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

using Json = nlohmann::ordered_json;

constexpr int format_version = 1;
/// A graph-directed system has a type of its own, so that no program takes it for an ordinary one.
constexpr const char* graph_type = "graph-ifs";
constexpr const char* format_name = "filigree-maps";

Json rows_of(const Eigen::MatrixXd& matrix) {
    Json rows = Json::array();
    for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
        Json& row = rows.emplace_back(Json::array());
        for (Eigen::Index j = 0; j < matrix.cols(); ++j) row.push_back(matrix(i, j));
    }
    return rows;
}

Json to_json(const Affine& map) {
    return {{"matrix", rows_of(map.linear())}, {"translation", rows_of(map.translation().transpose())[0]}};
}

Json to_json(const PatchIfs& ifs) {
    Json maps = Json::array();
    for (const auto& map : ifs.maps) maps.push_back(rows_of(map));
    return {{"degree", {ifs.degree_u, ifs.degree_v}},
            {"start", rows_of(ifs.start)[0]},
            {"maps", maps},
            {"projection", rows_of(ifs.projection)}};
}

/// A node of the JSON document, with the name and the location that its errors report.
class Part {
public:
    /// `place` is a view into the file at or before the part.
    Part(const TextFile& file, const Json& json, std::string name, std::string_view place)
        : file_(file), json_(json), name_(std::move(name)), place_(place) {}

    [[noreturn]] void fail(const std::string& cause) const {
        file_.fail(place_, fmt::format("{} {}", name_, cause));
    }

    const Json& at(const char* key) const {
        if (!json_.is_object() || !json_.contains(key)) fail(fmt::format("has no \"{}\"", key));
        return json_[key];
    }

    double number(const Json& json, const char* key) const {
        if (!json.is_number() || !(std::abs(json.get<double>()) <= max_magnitude))
            fail(fmt::format("needs numbers in \"{}\"", key));
        return json.get<double>();
    }

    const Json& list(const Json& json, const char* key, Eigen::Index size) const {
        if (!json.is_array() || static_cast<Eigen::Index>(json.size()) != size)
            fail(fmt::format("needs a list of {} in \"{}\"{}", size, key,
                             decimal_comma_hint(file_.locate(place_).text)));
        return json;
    }

    Eigen::RowVectorXd row(const Json& json, const char* key, Eigen::Index size) const {
        Eigen::RowVectorXd result(size);
        for (Eigen::Index j = 0; j < size; ++j) result[j] = number(list(json, key, size)[j], key);
        return result;
    }

    Eigen::MatrixXd matrix(const Json& json, const char* key, Eigen::Index rows, Eigen::Index columns) const {
        list(json, key, rows);
        Eigen::MatrixXd result(rows, columns);
        for (Eigen::Index i = 0; i < rows; ++i) result.row(i) = row(json[i], key, columns);
        return result;
    }

    /// The items of the list under `key`. The JSON parser keeps no positions, so each item is located at the
    /// next occurrence of the key `marker` in the text.
    std::vector<Part> items(const char* key, const char* item, const char* marker) const {
        const Json& json = at(key);
        if (!json.is_array() || json.empty()) fail(fmt::format("is an empty model: \"{}\" lists nothing", key));
        std::vector<Part> parts;
        std::string_view rest = place_of(key);
        std::size_t found = 0;
        for (const Json& element : json) {
            if (found != std::string_view::npos) found = rest.find(marker, 1);
            if (found != std::string_view::npos) rest.remove_prefix(found);
            parts.emplace_back(file_, element, fmt::format("{} {}", item, parts.size() + 1), rest);
        }
        return parts;
    }

    Part child(const char* key) const { return {file_, at(key), fmt::format("\"{}\"", key), place_of(key)}; }

    Affine affine() const {
        Affine map;
        map.linear() = matrix(at("matrix"), "matrix", 3, 3);
        map.translation() = row(at("translation"), "translation", 3).transpose();
        return map;
    }

private:
    std::string_view place_of(const char* key) const {
        const std::size_t found = place_.find(fmt::format("\"{}\"", key));
        return found == std::string_view::npos ? place_ : place_.substr(found);
    }

    const TextFile& file_;
    const Json& json_;
    std::string name_;
    std::string_view place_;
};

Patch read_patch(const Part& part) {
    const Eigen::RowVectorXd degree = part.row(part.at("degree"), "degree", 2);
    if (degree.minCoeff() < 1 || degree.maxCoeff() > max_degree)
        part.fail(fmt::format("needs degrees from 1 to {}", max_degree));
    PatchIfs ifs;
    ifs.degree_u = static_cast<int>(degree[0]);
    ifs.degree_v = static_cast<int>(degree[1]);
    const int size = (ifs.degree_u + 1) * (ifs.degree_v + 1);
    ifs.start = part.row(part.at("start"), "start", size);
    for (int k = 0; k < 4; ++k)
        ifs.maps[k] = part.matrix(part.list(part.at("maps"), "maps", 4)[k], "maps", size, size);
    ifs.projection = part.matrix(part.at("projection"), "projection", size, 3);
    auto net = recover_patch(ifs);
    if (!net || !(net->bounds().diagonal().norm() < max_magnitude))
        part.fail("has maps that do not draw a Bézier patch of its degree");
    return Patch(std::move(*net));
}

MapGraph read_graph(const Part& document) {
    MapGraph graph;
    const Json& names = document.at("sets");
    if (!names.is_array() || names.empty() || names.size() > max_sets ||
        !std::ranges::all_of(names, &Json::is_string))
        document.fail(fmt::format(R"(needs a list of 1 to {} names in "sets")", max_sets));
    graph.names = names.get<std::vector<std::string>>();
    const auto set_of = [&](const Part& part, const Json& name, const char* key) {
        const auto found = std::find(names.begin(), names.end(), name);
        if (found == names.end())
            part.fail(fmt::format(R"(has a name in "{}" that is not among the "sets")", key));
        return static_cast<int>(found - names.begin());
    };
    for (const Part& map : document.items("maps", "map", "\"matrix\"")) {
        graph.from.push_back(set_of(map, map.at("from"), "from"));
        graph.to.push_back(set_of(map, map.at("to"), "to"));
    }
    for (int set = 0; set < std::ssize(graph.names); ++set) {
        if (std::ranges::count(graph.to, set) == 0)
            document.fail(fmt::format("has no map that reaches the set {}", in_quotes(graph.names[set])));
    }
    for (const Json& name : document.at("show")) {
        if (const int set = set_of(document, name, "show"); std::ranges::count(graph.shown, set) == 0)
            graph.shown.push_back(set);
    }
    if (graph.shown.empty()) document.fail(R"(needs some of the "sets" in "show")");
    return graph;
}

AffineSystem read_system(const Part& document) {
    AffineSystem system;
    if (document.at("maps").size() > max_maps)
        document.fail(fmt::format("has more than {} maps, which is the limit", max_maps));
    for (const Part& map : document.items("maps", "map", "\"matrix\"")) {
        system.maps.push_back(map.affine());
        system.probabilities.push_back(map.number(map.at("probability"), "probability"));
        if (system.probabilities.back() < 0) map.fail("has a negative probability");
    }
    if (std::abs(std::accumulate(system.probabilities.begin(), system.probabilities.end(), 0.0) - 1) > 1e-3) {
        document.fail("has probabilities that do not add up to 1");
    }
    const Part placement = document.child("placement");
    system.placement = placement.affine();
    if (!std::isnormal(system.placement.linear().determinant())) placement.fail("has a singular matrix");
    if (document.at("type") == graph_type) system.graph = read_graph(document);
    return system;
}

/// Writes out the zero of `.5`, which JSON requires and people leave off.
std::string with_leading_zeros(std::string_view text) {
    std::string strict;
    strict.reserve(text.size());
    for (const char c : text) {
        if (c == '.' && !strict.empty() &&
            std::string_view("[,:- \t\n").find(strict.back()) != std::string_view::npos)
            strict += '0';
        strict += c;
    }
    return strict;
}

Json parse(const TextFile& file) {
    const auto limit_depth = [&](int depth, Json::parse_event_t, Json&) {
        if (depth > 16)
            throw InputError({file.name(), 1}, "the JSON is nested more than 16 deep, which no maps file is");
        return true;
    };
    const std::string strict = with_leading_zeros(file.text());
    try {
        return Json::parse(strict, limit_depth, true, true);
    } catch (const Json::parse_error& error) {
        const std::string_view message = error.what();
        const std::string_view read =
            std::string_view(strict).substr(0, std::max<std::size_t>(error.byte, 1) - 1);
        const std::string_view in_line = read.substr(read.rfind('\n') + 1);
        const Location where = file.locate(static_cast<int>(std::ranges::count(read, '\n')) + 1,
                                           static_cast<int>(in_line.size()) + 1);
        throw InputError(
            where, fmt::format("this is not valid JSON: {}{}", message.substr(message.find(": ") + 2, 160),
                               decimal_comma_hint(where.text)));
    } catch (const Json::exception&) {
        throw InputError({file.name(), 1}, "the JSON holds a number that is too large");
    }
}

}  // namespace

void write_maps(OutputFile& file, const MapsModel& model) {
    file.write(fmt::format("{{\"format\": \"{}\", \"version\": {},\n", format_name, format_version));
    const char* separator = "\n";
    const auto write_item = [&](const Json& item) {
        file.write(separator);
        file.write(item.dump());
        separator = ",\n";
    };
    if (const auto* patches = std::get_if<std::vector<Patch>>(&model)) {
        file.write(R"("type": "patches", "patches": [)");
        for (const Patch& patch : *patches) write_item(to_json(patch_ifs(patch.net)));
    } else {
        const auto& system = std::get<AffineSystem>(model);
        if (system.graph) {
            Json shown = Json::array();
            for (const int set : system.graph->shown) shown.push_back(system.graph->names[set]);
            file.write(
                fmt::format("\"sets\": {}, \"show\": {},\n", Json(system.graph->names).dump(), shown.dump()));
        }
        file.write(fmt::format("\"type\": \"{}\", \"placement\": {},\n\"maps\": [",
                               system.graph ? graph_type : "ifs", to_json(system.placement).dump()));
        for (std::size_t k = 0; k < system.maps.size(); ++k) {
            Json map = to_json(system.maps[k]);
            map["probability"] = system.probabilities[k];
            if (system.graph)
                map.update(
                    {{"from", system.graph->names[system.from(k)]}, {"to", system.graph->names[system.to(k)]}});
            write_item(map);
        }
    }
    file.write("\n]}\n");
}

double maps_file_bytes(const std::vector<Patch>& patches) {
    constexpr double bytes_per_number = 21;
    double numbers = 0;
    for (const Patch& patch : patches) numbers += 4 * square(static_cast<double>(patch.net.points.size() + 1));
    return bytes_per_number * numbers;
}

MapsModel read_maps(const TextFile& file) {
    const Json json = parse(file);
    const Part document(file, json, "the file", file.text());
    if (!json.is_object() || !json.contains("format") || json["format"] != format_name) {
        document.fail(fmt::format(R"(is not a file of exported maps: it lacks "format": "{}")", format_name));
    }
    if (document.at("version") != format_version) {
        document.child("version").fail(
            fmt::format("is not {}, so a later Filigree wrote this file", format_version));
    }
    if (document.at("type") == "ifs" || document.at("type") == graph_type) return read_system(document);
    if (document.at("type") != "patches")
        document.child("type").fail(R"(must be "patches" or "ifs", or else "graph-ifs")");
    std::vector<Patch> patches;
    for (const Part& part : document.items("patches", "patch", "\"degree\""))
        patches.push_back(read_patch(part));
    return patches;
}

}  // namespace filigree
