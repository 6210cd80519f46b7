// Makes Embree's hierarchies, without showing Embree to its callers.
#pragma once

#include <memory>

#include "primitives/base/cancel.hpp"

namespace filigree {

/// Several threads may build with one at once. What it has built outlives it.
class BvhBuilder {
public:
    explicit BvhBuilder(Cancel cancel = {});
    BvhBuilder(const BvhBuilder&) = delete;
    BvhBuilder& operator=(const BvhBuilder&) = delete;
    ~BvhBuilder();

    struct Device;
    Device& device() const { return *device_; }

private:
    std::unique_ptr<Device> device_;
};

}  // namespace filigree
