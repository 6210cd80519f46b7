// Carries tangent vectors across the surfaces on which a flow's rates jump, as those of sign(x) do. The
// Jacobian knows nothing of these, and so each crossing has a saltation matrix.
#pragma once

#include "primitives/integrators/flow_lanes.hpp"

namespace filigree {

/// A switch is a comparison or a `floor` in the rates. It is constant but on its surface.
struct JumpProgram {
    std::size_t size, switches;
    /// The inputs are a SystemPoint's, and then the switches' earlier values. The outputs are the switches, the
    /// rates with the earlier switches, the true rates, and each surface's gradient in the state and the time.
    Program program;
};

/// Returns nothing if the flow has no switches.
std::optional<JumpProgram> jump_program(const DynamicalSystem& system);

/// Watches lanes whose first variables are the flow's state, and then its tangent vectors, one after another.
/// A step that has a jump in it is very short, and so its end is taken to be on the surface.
class JumpWatcher {
public:
    /// The lanes must have begun.
    JumpWatcher(const JumpProgram& jumps, FlowLanes& lanes, std::size_t count, double share);

    /// Finds the switches at the lanes' present states.
    void look();
    /// If a lane has crossed a surface between the last two looks, changes its vectors and returns true.
    bool carry_across(std::size_t lane);

private:
    const JumpProgram& jumps_;
    FlowLanes& lanes_;
    std::size_t count_;
    Machine machine_;
};

}  // namespace filigree
