#include "renderer/objects/generators/map_keys.hpp"

#include <fmt/ranges.h>
#include <algorithm>

#include "renderer/keys/spelling.hpp"
#include "renderer/objects/common/placement.hpp"
#include "renderer/objects/equations/formula_keys.hpp"

namespace filigree {
namespace {

using FlatMap = std::vector<double>;

FlatMap flat_map(const Affine& map, bool in_space) {
    const int size = in_space ? 3 : 2;
    FlatMap numbers;
    // Adding 0 turns -0 into 0.
    for (int i = 0; i < size * size; ++i) numbers.push_back(map(i / size, i % size) + 0.0);
    for (int i = 0; i < size; ++i) numbers.push_back(map(i, 3));
    return numbers;
}

FlatMap numbers_of_row(const std::vector<Setting>& items) {
    FlatMap numbers;
    numbers.reserve(items.size());
    for (const Setting& item : items) numbers.push_back(item.number(any_number));
    return numbers;
}

/// Flattens a map that is written as rows: either the matrix's rows and then the translation, or rows that each
/// end with their part of the translation, as in a homogeneous matrix. A weight may follow.
FlatMap map_from_rows(const Setting& map) {
    std::vector<FlatMap> rows;
    for (const Setting& row : map.items()) rows.push_back(numbers_of_row(row.items()));
    FlatMap weight;
    if (rows.back().size() == 1) {
        weight = rows.back();
        rows.pop_back();
    }
    const std::size_t width = rows.front().size();
    const bool even = std::ranges::all_of(rows, [&](const FlatMap& row) { return row.size() == width; });
    if (even && rows.size() == width && (rows.back() == FlatMap{0, 0, 1} || rows.back() == FlatMap{0, 0, 0, 1}))
        rows.pop_back();
    const std::size_t size = std::min(width, rows.size());
    if (!even || size < 2 || size > 3 || std::max(width, rows.size()) != size + 1) {
        map.fail(
            fmt::format("{} must be a matrix's rows and then a translation: [[a, b], [c, d], [x, y]], or "
                        "[[a, b, c], [d, e, f], [g, h, i], [x, y, z]]",
                        map.key()));
    }
    FlatMap flat;
    for (std::size_t i = 0; i < size * size; ++i) flat.push_back(rows[i / size][i % size]);
    for (std::size_t i = 0; i < size; ++i) flat.push_back(width > size ? rows[i][size] : rows[size][i]);
    flat.insert(flat.end(), weight.begin(), weight.end());
    return flat;
}

FlatMap map_from_list(const Setting& map);

/// A map written as a table of scale, rotate, translate and weight. The table alone may not tell whether it is
/// 2D or 3D; the system's other maps then decide.
class TableMap {
public:
    explicit TableMap(const Setting& table) {
        const Origin origin =
            read_table(table,
                       {{"scale", [&](const Setting& value) { read_scale(value); }, {}},
                        {"rotate", [&](const Setting& value) { read_rotate(value); }, {}},
                        {"translate", [&](const Setting& value) { read_axes(value, placing_.translate); }, {}},
                        {"weight", [&](const Setting& value) { weight_ = value.number(any_number); }, {}},
                        {"matrix", [&](const Setting& value) { matrix_ = map_from_list(value); }, {}},
                        key("from", ends[0], text()),
                        key("to", ends[1], text())},
                       table.key());
        if (!matrix_.empty() && (origin.has("scale") || origin.has("rotate") || origin.has("translate")))
            table.fail(
                fmt::format("{} takes a 'matrix', which includes its translation, or 'scale', 'rotate' and "
                            "'translate', but not both",
                            table.key()));
        leaves_plane_ = leaves_plane_ || matrix_.size() >= 12;
    }

    std::array<std::string, 2> ends;

    bool has_matrix() const { return !matrix_.empty(); }

    bool leaves_plane() const { return leaves_plane_; }

    /// The map at `share` of the way to `other`. It interpolates the angles rather than the matrix, so that
    /// pieces keep their shape as they turn. The weight is not interpolated here.
    Affine towards(const TableMap& other, double share) const {
        Placement between;
        for (int i = 0; i < 3; ++i) {
            between.scale[i] = interpolate(placing_.scale[i], other.placing_.scale[i], share, Pace::ratios);
            between.rotate[i] = std::lerp(placing_.rotate[i], other.placing_.rotate[i], share);
            between.translate[i] = std::lerp(placing_.translate[i], other.placing_.translate[i], share);
        }
        return between.transform();
    }

    FlatMap flat(bool in_space) const {
        if (in_space && plane_scale_) plane_scale_->reject("one number or three, since the system is 3D");
        FlatMap numbers = has_matrix() ? matrix_ : flat_map(placing_.transform(), in_space);
        if (!weight_) return numbers;
        numbers.resize(numbers.size() / 6 * 6);
        numbers.push_back(*weight_);
        return numbers;
    }

private:
    void read_axes(const Setting& value, Vec3& field) {
        const std::size_t size = !value.is_table() && value.items().size() == 2 ? 2 : 3;
        read_items(value, size, "[x, y] or [x, y, z]", [&](std::size_t i, const Setting& item) {
            field[static_cast<int>(i)] = item.number(any_number);
            leaves_plane_ = leaves_plane_ || i == 2;
        });
    }

    static bool is_single(const Setting& value) {
        return !value.is_list() && !value.is_table() && value.items().size() == 1;
    }

    void read_scale(const Setting& value) {
        if (is_single(value)) {
            placing_.scale.setConstant(value.number(any_number));
            return;
        }
        read_axes(value, placing_.scale);
        if (value.items().size() == 2) plane_scale_ = value;
    }

    void read_rotate(const Setting& value) {
        if (is_single(value)) {
            placing_.rotate.z() = value.angle(any_number);
            return;
        }
        angles().read(value, placing_.rotate);
        leaves_plane_ = leaves_plane_ || !placing_.rotate.head<2>().isZero(0);
    }

    Placement placing_;
    FlatMap matrix_;
    std::optional<double> weight_;
    bool leaves_plane_ = false;
    /// Set if `scale` has two numbers, which is an error in a 3D system.
    std::optional<Setting> plane_scale_;
};

FlatMap map_from_list(const Setting& map) {
    const std::vector<Setting> items = map.items();
    if (!items.empty() && items.front().items().size() > 1) return map_from_rows(map);
    const std::string wanted = "a list of 12 or 13 numbers (6 or 7 in 2D), a list of rows, or a table";
    if (items.size() == 1 && !map.is_list()) map.reject(wanted, "; each map has brackets of its own");
    FlatMap numbers = numbers_of_row(items);
    if (numbers.size() < 6 || numbers.size() > 13 || numbers.size() % 6 > 1) map.reject(wanted);
    return numbers;
}

bool is_formula_map(const Setting& map) {
    return map.is_table() && std::ranges::any_of(map.table(), [](const auto& entry) {
               return same_word(entry.first, "formula");
           });
}

FlatMap read_formula_map(const Setting& map, std::vector<TypedFormula>& formulas) {
    double weight = 1;
    read_table(map,
               {key("formula", formulas, formula_list(3, ",;")), key("weight", weight, number(not_negative))},
               map.key());
    if (formulas.size() < 2)
        map.fail(fmt::format("{}.formula must have two or three formulas, in x, y and z", map.key()));
    for (const TypedFormula& formula : formulas) formula.parse(space_names());
    return {0, 0, 0, 0, 0, 0, weight};
}

void read_ends(const std::vector<Setting>& items, const std::vector<std::optional<TableMap>>& tables,
               TypedMaps& typed) {
    if (std::ranges::none_of(
            tables, [](const auto& table) { return table && !(table->ends[0] + table->ends[1]).empty(); }))
        return;
    std::vector<std::string> reached;
    for (std::size_t k = 0; k < items.size(); ++k) {
        if (!tables[k] || tables[k]->ends[0].empty() || tables[k]->ends[1].empty())
            items[k].fail(fmt::format(
                "{} needs a 'from' and a 'to', as every map of a graph-directed system does", items[k].key()));
        typed.ends.push_back(tables[k]->ends);
        if (std::ranges::count(reached, typed.ends[k][1]) == 0) reached.push_back(typed.ends[k][1]);
        if (reached.size() > max_sets)
            items[k].fail(fmt::format("a system may have at most {} sets", max_sets));
    }
    for (std::size_t k = 0; k < items.size(); ++k) {
        if (std::ranges::count(reached, typed.ends[k][0]) == 0)
            items[k].fail(fmt::format("no map reaches the set {}, so it is empty; the maps lead to {}",
                                      in_quotes(typed.ends[k][0]), fmt::join(reached, ", ")));
    }
}

MapGraph graph_of(const std::vector<std::array<std::string, 2>>& ends) {
    MapGraph graph;
    const auto number_of = [&](const std::string& name) {
        return static_cast<int>(std::ranges::find(graph.names, name) - graph.names.begin());
    };
    for (const auto& [from, to] : ends) {
        if (number_of(to) < std::ssize(graph.names)) continue;
        graph.shown.push_back(number_of(to));
        graph.names.push_back(to);
    }
    for (const auto& [from, to] : ends) {
        graph.from.push_back(number_of(from));
        graph.to.push_back(number_of(to));
    }
    return graph;
}

void read_typed_maps(const Setting& value, TypedMaps& typed) {
    typed = {};
    std::vector<FlatMap>& maps = typed.flat;
    const std::vector<Setting> items = value.items();
    if (items.empty() || items.size() > max_maps || (items.size() == 1 && !value.is_list()))
        value.reject(fmt::format("a list of 1 to {} maps", max_maps));
    std::vector<std::optional<TableMap>> tables(items.size());
    maps.resize(items.size());
    bool in_space = false;
    for (std::size_t k = 0; k < items.size(); ++k) {
        if (is_formula_map(items[k])) {
            maps[k] = read_formula_map(items[k], typed.formulas[k]);
            in_space = in_space || typed.formulas[k].size() == 3;
        } else if (items[k].is_table()) {
            in_space = tables[k].emplace(items[k]).leaves_plane() || in_space;
        } else {
            maps[k] = map_from_list(items[k]);
            in_space = in_space || maps[k].size() >= 12;
        }
    }
    for (std::size_t k = 0; k < items.size(); ++k) {
        if (tables[k]) maps[k] = tables[k]->flat(in_space);
        if (typed.formulas.empty() && maps[k].size() / 6 != maps.front().size() / 6)
            items[k].fail(
                fmt::format("{} and the first map differ: one is 2D and the other 3D", items[k].key()));
        if (maps[k].size() % 6 == 1 && maps[k].back() < 0)
            items[k].fail(fmt::format("{} has a negative weight", items[k].key()));
    }
    read_ends(items, tables, typed);
}

Value with_ends(Value matrix, const std::array<std::string, 2>& ends) {
    return Value::Table{{"matrix", std::move(matrix)}, {"from", ends[0]}, {"to", ends[1]}};
}

/// The system at the start or at the end of a morph.
struct MorphEnd {
    std::vector<Setting> items;
    std::vector<FlatMap> maps = {};
    AffineSystem system = {};
    std::vector<std::array<std::string, 2>> ends = {};

    explicit MorphEnd(const Setting& value) : items(value.items()) {
        TypedMaps typed;
        read_typed_maps(value, typed);
        maps = typed.flat;
        ends = typed.ends;
        system = typed_system(typed);
    }

    bool has_weights() const {
        return std::ranges::any_of(maps, [](const FlatMap& map) { return map.size() % 6 == 1; });
    }
    /// The probability of map `k` when the maps are repeated cyclically to make `count` of them. Repeating a
    /// map leaves the attractor unchanged, and its copies divide its probability.
    double weight(std::size_t k, std::size_t count) const {
        const std::size_t own = k % maps.size();
        const std::size_t copies = (count - own + maps.size() - 1) / maps.size();
        return system.probabilities[own] / static_cast<double>(copies);
    }
};

}  // namespace

Kind<TypedMaps> map_list() {
    const auto get = [](const TypedMaps& maps) {
        Value::List rows;
        for (const FlatMap& map : maps.flat) rows.push_back(Value::list_of(map));
        for (const auto& [k, formulas] : maps.formulas)
            rows[k] =
                Value::Table{{"formula", formula_list(3, ",").get(formulas)}, {"weight", maps.flat[k].back()}};
        for (std::size_t k = 0; k < maps.ends.size(); ++k)
            rows[k] = with_ends(std::move(rows[k]), maps.ends[k]);
        return rows.empty() ? Value() : Value(std::move(rows));
    };
    return {read_typed_maps, get};
}

FormulaMaps formula_system(const TypedMaps& maps) {
    FormulaMaps system;
    for (const FlatMap& numbers : maps.flat) {
        system.maps.emplace_back(affine_map(numbers));
        system.weights.push_back(numbers.size() % 6 == 1 ? numbers.back() : 1);
    }
    for (const auto& [k, formulas] : maps.formulas) {
        std::vector<ParsedFormula>& parsed = system.maps[k].emplace<1>();
        for (const TypedFormula& formula : formulas) parsed.push_back(formula.parse(space_names()));
    }
    return system;
}

std::string system_key(const AffineSystem& system) {
    std::string key = fmt::format("{}", fmt::join(std::span(system.placement.data(), 12), " "));
    for (const Affine& map : system.maps) key += fmt::format(" {}", fmt::join(std::span(map.data(), 12), " "));
    if (const std::optional<MapGraph>& graph = system.graph)
        key += fmt::format(" {} {} {} {}", graph->from, graph->to, graph->shown, graph->labels_sets);
    return key;
}

AffineSystem typed_system(const TypedMaps& typed) {
    const std::vector<FlatMap>& maps = typed.flat;
    AffineSystem system;
    if (!typed.ends.empty()) system.graph = graph_of(typed.ends);
    for (const FlatMap& numbers : maps) system.maps.push_back(affine_map(numbers));
    system.probabilities = covering_probabilities(system);
    double weights = 0;
    double share = 0;
    for (std::size_t k = 0; k < maps.size(); ++k) {
        if (maps[k].size() % 6 == 0) continue;
        weights += maps[k].back();
        share += system.probabilities[k];
    }
    for (std::size_t k = 0; k < maps.size(); ++k) {
        if (maps[k].size() % 6 == 1)
            system.probabilities[k] = weights > 0 ? share * maps[k].back() / weights : 0;
    }
    return system;
}

Value morph_maps(const Value& from, const Value& to, double share) {
    FileCache files;
    Reading reading{files};
    // Formulas have no in-between, but the numbers beside them do.
    for (const Value* end : {&from, &to}) {
        if (std::ranges::any_of(Setting(reading, *end, "maps").items(), is_formula_map))
            return interpolate(from, to, share);
    }
    const MorphEnd first(Setting(reading, from, "maps")), last(Setting(reading, to, "maps"));
    // Nor have two different graphs.
    if (first.ends != last.ends) return share < 0.5 ? from : to;
    const std::size_t count = std::max(first.maps.size(), last.maps.size());
    const bool first_in_space = first.maps[0].size() >= 12, last_in_space = last.maps[0].size() >= 12;
    Value::List maps;
    for (std::size_t k = 0; k < count; ++k) {
        const std::size_t i = k % first.maps.size(), j = k % last.maps.size();
        Affine map = first.system.maps[i];
        map.matrix() += share * (last.system.maps[j].matrix() - map.matrix());
        if (first.items[i].is_table() && last.items[j].is_table() && first_in_space == last_in_space &&
            !TableMap(first.items[i]).has_matrix() && !TableMap(last.items[j]).has_matrix())
            map = TableMap(first.items[i]).towards(TableMap(last.items[j]), share);
        FlatMap numbers = flat_map(map, first_in_space || last_in_space);
        if (first.has_weights() || last.has_weights())
            numbers.push_back(std::lerp(first.weight(k, count), last.weight(k, count), share));
        maps.push_back(first.ends.empty() ? Value::list_of(numbers)
                                          : with_ends(Value::list_of(numbers), first.ends[k]));
    }
    return maps;
}

}  // namespace filigree
