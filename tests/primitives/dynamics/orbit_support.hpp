// Makes systems and plans from plain text, for the tests of flows and maps.
#pragma once

#include "primitives/dynamics/catalogue.hpp"
#include "primitives/dynamics/orbit_table.hpp"

namespace filigree::test {

using SharedSystem = std::shared_ptr<const DynamicalSystem>;

inline SharedSystem typed_system(SystemKind kind, const std::vector<std::string>& equations,
                                 const std::vector<Parameter>& parameters) {
    std::vector<TypedFormula> typed(equations.size());
    for (std::size_t i = 0; i < typed.size(); ++i) typed[i].text = equations[i];
    return std::make_shared<const DynamicalSystem>(kind, typed, parameters);
}

inline SharedSystem typed_flow(std::initializer_list<std::string> equations,
                               const std::vector<Parameter>& parameters = {}) {
    return typed_system(SystemKind::flow, equations, parameters);
}

inline SharedSystem typed_map(std::initializer_list<std::string> equations,
                              const std::vector<Parameter>& parameters = {}) {
    return typed_system(SystemKind::map, equations, parameters);
}

inline SharedSystem catalogued(std::string_view name) {
    for (const NamedSystem& named : system_catalogue()) {
        if (named.name == name)
            return typed_system(named.kind, {named.equations.begin(), named.equations.end()}, named.parameters);
    }
    throw std::logic_error("the catalogue has no such system");
}

/// One orbit, with the tolerance of orbits that are kept. It shows the first variables, and its field is `t`.
inline OrbitPlan plan_from(const SharedSystem& system, const State& start, double time, std::uint64_t points) {
    OrbitPlan plan{system, {}, start};
    for (std::size_t k = 0; k < 3; ++k)
        plan.readings.position.push_back(
            parse_formula(k < system->size() ? system->variable(k) : "0", system->names()));
    plan.readings.fields = {parse_formula("t", system->names())};
    plan.time = time;
    plan.points = points;
    plan.tolerance = 1e-11;
    return plan;
}

inline OrbitTable table_from(const OrbitPlan& plan) {
    WorkMeter meter;
    return tabulate_orbits(plan, 2e6, meter).value();
}

}  // namespace filigree::test
