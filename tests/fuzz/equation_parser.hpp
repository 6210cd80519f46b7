// The equations of a flow or a map, as a function of bytes.
#pragma once

#include <stdexcept>
#include <string_view>

#include "primitives/integrators/field_jumps.hpp"
#include "primitives/integrators/map_lanes.hpp"

namespace filigree::test {

/// The first byte is m for a map, and each line after it is an equation. They may use a, b and sigma.
inline void try_equations(std::string_view text) {
    const SystemKind kind = text.starts_with('m') ? SystemKind::map : SystemKind::flow;
    std::vector<TypedFormula> equations;
    for (std::size_t at = text.find('\n'); at < text.size() - 1 && at != std::string_view::npos;) {
        const std::size_t first = at + 1;
        at = text.find('\n', first);
        const std::string_view line = text.substr(first, at - first);
        equations.push_back({std::string(line), [line](const FormulaError& error) {
                                 if (error.offset > line.size())
                                     throw std::logic_error("a mistake lies outside its equation");
                             }});
    }
    if (equations.empty() || equations.size() > max_equations)
        throw InputError("there are no equations, or too many");
    const DynamicalSystem system(kind, equations, {{"a", 1.4}, {"b", -1, 2}, {"sigma", 0}});
    const std::vector<double> start(system.size(), 0.3);
    if (kind == SystemKind::map) {
        const Program step = map_step(system, true);
        MapLanes lanes(step, system.size(), 1);
        lanes.begin(0, start, 0.5, 0);
        return lanes.advance();
    }
    const StiffPrograms programs(
        {system.size(), [&](const SystemPoint& point) { return system.rates(point); }});
    const std::optional<JumpProgram> jumps = jump_program(system);
    for (const Program* program : {&programs.rates, jumps ? &jumps->program : &programs.jacobian}) {
        Machine machine(*program, 3);
        for (std::size_t k = 0; k < system.size(); ++k) *machine.input(k) = start[k];
        machine.run(3);
    }
}

}  // namespace filigree::test
