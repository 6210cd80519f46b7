// Reads the hardware's description and this process's memory use from the system.
#pragma once

#include "bench/raster/measure/results.hpp"

namespace filigree::bench {

/// A Device must exist, because this queries the current OpenGL context.
Machine describe_machine(int threads);

/// Makes the allocator keep what is freed. Otherwise llvmpipe pays page faults for its bins in every frame.
void keep_freed_memory();

/// Measures the growth of resident memory since construction. A graphics card's own memory is not included.
class MemoryWatch {
public:
    MemoryWatch();

    /// Returns the peak growth, or nullopt if the system cannot reset its record of the peak.
    std::optional<double> peak_bytes() const;

private:
    std::optional<double> start_;
};

}  // namespace filigree::bench
