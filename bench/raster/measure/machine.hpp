// What the system says of the hardware, and of this process's memory.
#pragma once

#include "bench/raster/measure/results.hpp"

namespace filigree::bench {

/// It needs a Device.
Machine describe_machine(int threads);

/// Makes the allocator keep what is freed. Otherwise llvmpipe pays page faults for its bins in every frame.
void keep_freed_memory();

/// The growth of resident memory from now on. A graphics card's own memory is not part of it.
class MemoryWatch {
public:
    MemoryWatch();

    /// Nothing where the system cannot start a new peak.
    std::optional<double> peak_bytes() const;

private:
    std::optional<double> start_;
};

}  // namespace filigree::bench
