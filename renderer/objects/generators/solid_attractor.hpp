// An affine attractor as solid pieces.
#pragma once

#include "renderer/objects/generators/attractor.hpp"

namespace filigree {

struct SolidKeys {
    FileReference start_file;
    double grow = 1;
    std::optional<double> thickness;

    std::vector<Key> solid_keys();
    /// A `start_file` stands for start = "mesh".
    void check_solid(AttractorKeys& keys, ObjectChecks& checks) const;
};

Model solid_attractor(const AttractorKeys& keys, const SolidKeys& solid_keys, const AffineSystem& system,
                      const Loading& loading);

}  // namespace filigree
