#include "primitives/integrators/field_jumps.hpp"

#include <algorithm>
#include <cmath>

namespace filigree {

std::optional<JumpProgram> jump_program(const DynamicalSystem& system) {
    ExpressionGraph graph;
    const SystemPoint point = SystemPoint::inputs(graph, system.size());
    const Expressions rates = system.rates(point);
    const std::vector<bool> needed = graph.needed_by(rates);
    Expressions switches, surfaces;
    for (std::uint32_t i = 0; i < needed.size(); ++i) {
        const ExpressionGraph::Node node = graph.nodes()[i];
        const bool compares = node.opcode == Opcode::less || node.opcode == Opcode::less_or_equal;
        if (!needed[i] || (!compares && node.opcode != Opcode::floor)) continue;
        const Expression first{&graph, node.operands[0]}, second{&graph, node.operands[1]};
        switches.push_back({&graph, i});
        surfaces.push_back(compares ? first - second : first);
    }
    if (switches.empty()) return std::nullopt;
    Expressions results = switches;
    const auto append = [&](const Expressions& more) {
        results.insert(results.end(), more.begin(), more.end());
    };
    append(substituted(rates, switches, graph.inputs(switches.size())));
    append(rates);
    for (const Expression variable : point.state) append(derivatives(surfaces, variable));
    append(derivatives(surfaces, point.time));
    return JumpProgram{system.size(), switches.size(), Program(results)};
}

JumpWatcher::JumpWatcher(const JumpProgram& jumps, FlowLanes& lanes, std::size_t count, double share)
    : jumps_(jumps), lanes_(lanes), count_(count), machine_(jumps.program, count) {
    std::fill_n(machine_.input(jumps.size + 1), count, share);
    look();
}

void JumpWatcher::look() {
    const std::size_t n = jumps_.size;
    std::copy_n(machine_.output(0), jumps_.switches * machine_.stride(), machine_.input(n + 3));
    for (std::size_t lane = 0; lane < count_; ++lane) {
        for (std::size_t k = 0; k < n; ++k) machine_.input(k)[lane] = lanes_.state(lane, k);
        machine_.input(n)[lane] = lanes_.time(lane);
    }
    machine_.run(count_);
}

bool JumpWatcher::carry_across(std::size_t lane) {
    const std::size_t n = jumps_.size, count = jumps_.switches;
    // Switches that change together are on one surface, or follow from the first.
    std::size_t crossed = 0;
    while (crossed < count &&
           !std::islessgreater(machine_.output(crossed)[lane], machine_.input(n + 3 + crossed)[lane]))
        ++crossed;
    if (crossed == count) return false;
    const auto before = [&](std::size_t k) { return machine_.output(count + k)[lane]; };
    const auto jump = [&](std::size_t k) { return machine_.output(count + n + k)[lane] - before(k); };
    const auto normal = [&](std::size_t k) {
        return machine_.output(count + 2 * n + k * count + crossed)[lane];
    };
    double approach = normal(n);
    for (std::size_t k = 0; k < n; ++k) approach += normal(k) * before(k);
    // The earlier rates may have no value beyond the surface, as those of x > 0 ? sqrt(x) : 0 have none.
    if (!std::isnormal(approach)) return false;
    for (std::size_t first = n; first < n + n * n; first += n) {
        double lead = 0;
        for (std::size_t k = 0; k < n; ++k) lead += normal(k) * lanes_.state(lane, first + k) / approach;
        for (std::size_t k = 0; k < n; ++k) lanes_.state(lane, first + k) += lead * jump(k);
    }
    return true;
}

}  // namespace filigree
