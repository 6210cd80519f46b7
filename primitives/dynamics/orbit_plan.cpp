#include "primitives/dynamics/orbit_plan.hpp"

#include "primitives/base/random.hpp"
#include "primitives/bytecode/lowering.hpp"

namespace filigree {

State OrbitPlan::start_of(std::size_t orbit) const {
    State state = start;
    if (spread.empty()) return state;
    // Sums of uniform numbers are nearly normal, and so point in all directions nearly alike. The greatest of n
    // uniform numbers is distributed as the distance from the centre of a ball in n dimensions.
    Random random(mix(seed, orbit));
    State direction(state.size());
    double squares = 1e-300, distance = 0;
    for (double& part : direction) {
        for (int k = 0; k < 6; ++k) part += random.uniform(-1, 1);
        squares += part * part;
        distance = std::max(distance, random.uniform());
    }
    for (std::size_t k = 0; k < state.size(); ++k)
        state[k] += spread[k] * distance * direction[k] / std::sqrt(squares);
    return state;
}

double OrbitPlan::share_of(std::size_t orbit) const {
    const auto number = static_cast<double>(orbit), count = static_cast<double>(orbits);
    return fills_range || orbits == 1 ? (number + 0.5) / count : number / (count - 1);
}

Program readout_program(const OrbitPlan& plan) {
    const DynamicalSystem& system = *plan.system;
    ExpressionGraph graph;
    const SystemPoint point = SystemPoint::inputs(graph, system.size());
    Expressions columns = system.evaluate(plan.readings.position, point);
    if (columns.size() == 1)
        columns.push_back(system.evaluate(plan.readings.position,
                                          {system.rates(point), point.time + 1, point.share, point.orbit})[0]);
    columns.resize(orbit_column, graph.constant(0));
    columns.push_back(point.orbit);
    std::ranges::copy(system.evaluate(plan.readings.fields, point), std::back_inserter(columns));
    return Program(columns);
}

Program section_program(const OrbitPlan& plan) {
    ExpressionGraph graph;
    const SystemPoint point = SystemPoint::inputs(graph, plan.system->size());
    const auto& [left, right] = plan.readings.section.value();
    const Expressions sides = plan.system->evaluate({left, right}, point);
    if (left.back().operation != Operation::mod) return Program({sides[0] - sides[1], sides[0]});
    // mod(a, b) is never below 0, and so could not rise through it. The difference is wrapped instead.
    ParsedFormula dividend = left, divisor = left;
    dividend.pop_back();
    std::size_t first = dividend.size();
    for (int missing = 1; missing > 0;) missing += operand_count(left[--first].operation) - 1;
    divisor.assign(dividend.begin() + static_cast<std::ptrdiff_t>(first), dividend.end());
    dividend.resize(first);
    const Expressions parts = plan.system->evaluate({dividend, divisor}, point);
    return Program({modulo(parts[0] - sides[1] + 0.5 * parts[1], parts[1]) - 0.5 * parts[1], sides[0]});
}

ShownInputs shown_inputs(const DynamicalSystem& system, const Readings& readings) {
    ExpressionGraph graph;
    const SystemPoint point = SystemPoint::inputs(graph, system.size());
    const std::vector<bool> needed = graph.needed_by(system.evaluate(readings.position, point));
    return {needed[point.time.node], needed[point.share.node]};
}

}  // namespace filigree
