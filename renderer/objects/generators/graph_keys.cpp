#include "renderer/objects/generators/graph_keys.hpp"

#include "renderer/keys/spelling.hpp"

namespace filigree {

Kind<std::vector<std::string>> set_names() {
    const auto read = [](const Setting& value, std::vector<std::string>& field) {
        field.clear();
        if (value.is_list() || !value.is_unset()) {
            for (const Setting& item : value.items()) field.push_back(item.text());
        }
    };
    return {read, [](const std::vector<std::string>& field) {
                return field.empty() ? Value() : Value::list_of(field);
            }};
}

void choose_sets(AffineSystem& system, const std::vector<std::string>& show, const Location& where,
                 const LoadOptions& loading) {
    if (!system.graph) {
        if (show.empty() && loading.labels != ColorBy::set) return;
        throw InputError(loading.origin.of(show.empty() ? "color_by" : "show"),
                         "this system has only one set, since its maps have no 'from' and 'to'");
    }
    MapGraph& graph = *system.graph;
    graph.labels_sets = loading.labels == ColorBy::set;
    if (!show.empty()) graph.shown.clear();
    for (const std::string& name : show) {
        const auto set = static_cast<int>(std::ranges::find(graph.names, name) - graph.names.begin());
        if (set == system.sets())
            throw InputError(
                loading.origin.of("show"),
                fmt::format("the system has no set {}{}", in_quotes(name), suggestion(name, graph.names)));
        if (std::ranges::count(graph.shown, set) == 0) graph.shown.push_back(set);
    }
    if (!attractor_bounds(system).contracts)
        throw InputError(where,
                         "the maps of a graph-directed system must contract along every path that leads back "
                         "to its set, and these do not");
    for (int set = 0; set < system.sets(); ++set) {
        double weight = 0;
        for (std::size_t k = 0; k < system.maps.size(); ++k)
            weight += system.to(k) == set ? system.probabilities[k] : 0;
        if (!(weight > 1e-6))
            throw InputError(
                where,
                fmt::format("no map reaches the set {}, since the weights of those into it are next to 0",
                            in_quotes(graph.names[set])));
    }
}

Model with_sets(Model model, const AffineSystem& system) {
    if (!system.graph) return model;
    std::vector<std::string> shown;
    for (const int set : system.graph->shown) shown.push_back(system.graph->names[set]);
    model.facts.insert(model.facts.end(),
                       {{"sets", Value::list_of(system.graph->names)}, {"show", Value::list_of(shown)}});
    return model;
}

}  // namespace filigree
