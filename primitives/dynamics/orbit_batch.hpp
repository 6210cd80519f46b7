// Follows a plan's orbits, a batch at a time, and passes on the rows that are read off them.
#pragma once

#include "primitives/cloud/point_stream.hpp"
#include "primitives/dynamics/orbit_plan.hpp"

namespace filigree {

/// What became of some orbits.
struct OrbitReport {
    std::vector<std::pair<std::size_t, OrbitFailure>> failures = {};  ///< By the orbit's number.
    State end = {};                                                   ///< The last state of the first orbit.
    /// The least and the greatest value of a section's left side.
    std::array<double, 2> left_side{infinity, -infinity};
    double first_undefined = infinity;  ///< The first time at which a line has no position.

    void add(const OrbitReport& later);
};

/// A plan with its programs, which all threads share.
class CompiledOrbits {
public:
    explicit CompiledOrbits(OrbitPlan given);

    std::size_t batches() const { return (plan.orbits + lanes_ - 1) / lanes_; }
    /// The numbers of a batch's first orbit, and of the one after its last.
    std::pair<std::size_t, std::size_t> orbits_of(std::size_t batch) const {
        return {batch * lanes_, std::min((batch + 1) * lanes_, plan.orbits)};
    }
    /// Each orbit's rows come in order, but those of a batch's orbits are mixed. A row whose position is not
    /// finite breaks a line.
    OrbitReport follow(std::size_t batch, const PointSink& sink, WorkMeter& meter) const;

    const OrbitPlan plan;
    const Program readout;
    std::optional<Program> section;

private:
    OrbitReport follow_map(std::size_t batch, const PointSink& sink, WorkMeter& meter) const;
    OrbitReport follow_flow(std::size_t batch, const PointSink& sink, WorkMeter& meter) const;

    std::size_t lanes_;
    std::optional<Program> map_step_;
    std::optional<FlowMethod> flow_method_;
};

/// Gathers states, and passes on their rows a block at a time.
class RowWriter {
public:
    RowWriter(const CompiledOrbits& orbits, const PointSink& sink);

    /// How many more states fit before the next block is passed on. Up to 15 more may be written.
    std::size_t room() const { return PointBlock::most_rows - count_; }
    /// Where the next values go of an input of a SystemPoint.
    double* next(std::size_t input) { return machine_.input(input) + count_; }
    /// Takes the states that were written there.
    void commit(std::size_t count);
    void flush();

private:
    const OrbitPlan& plan_;
    const PointSink& sink_;
    Machine machine_;
    std::size_t count_ = 0;
    std::uint32_t jitter_ = 0;
};

/// Such as "the orbit blows up at t = 1", or "orbit 7 (r = 4.01) blows up at step 9".
std::string failure_text(const OrbitPlan& plan, const std::pair<std::size_t, OrbitFailure>& failure);

PointStream stream_of(OrbitPlan plan);

}  // namespace filigree
