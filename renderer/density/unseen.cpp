#include "renderer/density/unseen.hpp"

namespace filigree {
namespace {

class UnseenShape final : public Shape {
public:
    explicit UnseenShape(const Box& bounds) : bounds_(bounds) {}

    Box bounds() const override { return bounds_; }
    void intersect(const Ray& /*ray*/, Hit& /*hit*/, int /*object*/) const override {}
    bool occludes(const Ray& /*ray*/) const override { return false; }
    SurfaceInteraction surface(const Ray& /*ray*/, const Hit& /*hit*/) const override {
        throw std::logic_error("a ray met a shape that has no surface");
    }
    void intersect_batch(const Rays& /*rays*/, Hits& /*hits*/, int /*object*/) const override {}
    void occlude_batch(Rays& /*rays*/) const override {}

private:
    Box bounds_;
};

}  // namespace

std::shared_ptr<const Shape> make_unseen(const Box& bounds) {
    return std::make_shared<UnseenShape>(bounds);
}

}  // namespace filigree
