// Holds the Embree device that builds BVHs, so that callers need not include Embree's headers.
#pragma once

#include <memory>

#include "primitives/base/cancel.hpp"

namespace filigree {

/// Several threads may use one builder at once. The BVHs that it has built stay valid after it is destroyed.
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
