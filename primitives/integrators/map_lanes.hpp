// Iterates several orbits of a map side by side.
#pragma once

#include "primitives/bytecode/program.hpp"
#include "primitives/equations/system.hpp"

namespace filigree {

/// The greatest share of the way back to its start by which a nudged orbit is moved at each step.
inline constexpr double nudge_share = 0x1p-44;

/// The inputs of a map's step: those of a SystemPoint, and then the state at which the orbit began.
struct MapInputs {
    MapInputs(ExpressionGraph& graph, std::size_t variables)
        : point(SystemPoint::inputs(graph, variables)), start(graph.inputs(variables)) {}

    /// The next state, and then the next time. A map such as the tent map loses a bit at each step, and so in
    /// floating point its orbits all die. If it is `nudged`, each step puts new bits in, and never leaves a
    /// convex domain.
    Expressions next(const DynamicalSystem& system, bool nudged) const;

    SystemPoint point;
    Expressions start;
};

Program map_step(const DynamicalSystem& system, bool nudged);

class MapLanes {
public:
    /// The program begins with the inputs and the outputs of MapInputs.
    MapLanes(const Program& step, std::size_t variables, std::size_t lanes)
        : machine(step, lanes), size_(variables), lanes_(lanes) {}

    void begin(std::size_t lane, std::span<const double> state, double share, double orbit);
    void advance() {
        machine.run(lanes_);
        machine.feed_back(size_ + 1);
    }
    bool is_bounded(std::size_t lane) const;
    /// Moves each orbit that its next step would leave exactly where it is very slightly towards its start. It
    /// then comes back to a fixed point that attracts, and leaves one on which only rounding had put it.
    void revive_fixed();

    Machine machine;

private:
    std::size_t size_, lanes_;
};

}  // namespace filigree
