#include "primitives/integrators/map_lanes.hpp"

#include <cmath>
#include "primitives/text/words.hpp"

namespace filigree {

Expressions MapInputs::next(const DynamicalSystem& system, bool nudged) const {
    Expressions all = system.rates(point);
    // Multiples of irrational numbers stand in for random ones.
    const Expression phase = 0.6180339887498949 * point.time + 0.7548776662466927 * point.orbit;
    for (std::size_t k = 0; nudged && k < all.size(); ++k)
        all[k] = (nudge_share * (phase - floor_of(phase))) * (start[k] - all[k]) + all[k];
    all.push_back(point.time + 1);
    return all;
}

Program map_step(const DynamicalSystem& system, bool nudged) {
    ExpressionGraph graph;
    return Program(MapInputs(graph, system.size()).next(system, nudged));
}

void MapLanes::begin(std::size_t lane, std::span<const double> state, double share, double orbit) {
    for (std::size_t k = 0; k < size_; ++k)
        machine.input(k)[lane] = machine.input(size_ + 3 + k)[lane] = state[k];
    machine.input(size_)[lane] = 0;
    machine.input(size_ + 1)[lane] = share;
    machine.input(size_ + 2)[lane] = orbit;
}

bool MapLanes::is_bounded(std::size_t lane) const {
    for (std::size_t k = 0; k < size_; ++k) {
        if (!(std::abs(machine.input(k)[lane]) <= max_magnitude)) return false;
    }
    return true;
}

void MapLanes::revive_fixed() {
    machine.run(lanes_);
    for (std::size_t lane = 0; lane < lanes_; ++lane) {
        bool is_fixed = true;
        for (std::size_t k = 0; k < size_ && is_fixed; ++k)
            is_fixed = machine.output(k)[lane] == machine.input(k)[lane];
        for (std::size_t k = 0; k < size_ && is_fixed; ++k)
            machine.input(k)[lane] +=
                nudge_share * (machine.input(size_ + 3 + k)[lane] - machine.input(k)[lane]);
    }
}

}  // namespace filigree
