// The keys of a packing.
#pragma once

#include "primitives/packing/mirror_group.hpp"
#include "renderer/objects/common/kind.hpp"

namespace filigree {

struct PackingKeys {
    std::optional<std::vector<double>> curvatures;
    std::vector<SignedSphere> balls, mirrors;
    std::optional<double> smallest;

    std::vector<Key> keys();
    void check(ObjectChecks& checks);
    Model load(const LoadOptions& loading) const;
};

}  // namespace filigree
