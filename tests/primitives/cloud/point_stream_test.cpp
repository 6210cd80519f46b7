#include "primitives/cloud/point_stream.hpp"
#include "tests/support/catch.hpp"

namespace filigree::test {

TEST_CASE("a stream of stored points gives back the finite ones in order, unless it is cancelled") {
    Buffer<Vec3> finite;
    for (int i = 0; i < 140'001; ++i) finite.emplace_back(i, -i, 0.5);
    Buffer<Vec3> all = finite;
    all.insert(all.begin() + 70'000, {Vec3(0, infinity, 0), Vec3(0, 0, std::nan(""))});
    const PointStream stream = stream_of(std::make_shared<const Buffer<Vec3>>(all));
    CHECK(stream.batches > 1);
    std::atomic<bool> flag = false;
    WorkMeter meter("", {}, Cancel(flag));
    CHECK((collect_points(stream, meter) == finite));
    flag = true;
    CHECK_THROWS_AS(collect_points(stream, meter), Interrupted);
    CHECK_THROWS_AS(meter.silent().add(0), Interrupted);
}

}  // namespace filigree::test
