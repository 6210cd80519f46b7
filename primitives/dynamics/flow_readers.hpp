// Reads rows off a flow's steps: at even times, where it crosses a section, or as the vertices of lines.
#pragma once

#include "primitives/dynamics/orbit_batch.hpp"

namespace filigree {

/// A batch of a flow's orbits, and where its results go.
struct FlowBatch {
    const CompiledOrbits& orbits;
    FlowLanes& lanes;
    std::size_t first, count;  ///< The number of the orbit in lane 0, and the count of lanes.
    const PointSink& sink;
    WorkMeter& meter;
    OrbitReport& report;

    /// Gives a machine of one lane all the inputs of a SystemPoint, at the share `s` of a lane's step, and runs
    /// it.
    void evaluate(Machine& machine, std::size_t lane, double s) const;
};

class FlowReader {
public:
    FlowReader() = default;
    FlowReader(const FlowReader&) = delete;
    FlowReader& operator=(const FlowReader&) = delete;
    virtual ~FlowReader() = default;

    virtual void read_step(std::size_t lane) = 0;
    virtual void finish() = 0;
};

/// The reader that the batch's plan asks for.
std::unique_ptr<FlowReader> make_flow_reader(const FlowBatch& batch);

}  // namespace filigree
