// Makes the Model of an affine attractor whose pieces are solids rather than points.
#pragma once

#include "renderer/objects/generators/attractor.hpp"

namespace filigree {

struct SolidKeys {
    FileReference start_file;
    double grow = 1;
    std::optional<double> thickness;
    std::optional<Box> start_bounds;
    bool keep = false;

    std::vector<Key> solid_keys();
    /// Checks the attractor's keys and these together. A `start_file` with no `start` implies start = "mesh",
    /// and `start_bounds` "box".
    void check_solid(AttractorKeys& keys, ObjectChecks& checks) const;
};

Model solid_attractor(const AttractorKeys& keys, const SolidKeys& solid_keys, const AffineSystem& system,
                      const LoadOptions& loading);

}  // namespace filigree
