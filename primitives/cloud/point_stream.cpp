#include "primitives/cloud/point_stream.hpp"

#include "primitives/base/parallel.hpp"

namespace filigree {

PointStream stream_of(std::shared_ptr<const Buffer<Vec3>> points) {
    static constexpr std::size_t in_batch = 65536;
    const std::size_t batches = (points->size() + in_batch - 1) / in_batch;
    return {batches,
            [points = std::move(points), batches](std::size_t batch, const PointSink& sink, WorkMeter& meter) {
                BlockWriter writer(sink);
                for (std::size_t i = batch * in_batch; i < std::min((batch + 1) * in_batch, points->size());
                     ++i)
                    writer.add((*points)[i]);
                writer.flush();
                meter.add(1.0 / static_cast<double>(batches));
                return std::string();
            }};
}

Buffer<Vec3> collect_points(const PointStream& stream, WorkMeter& meter) {
    std::vector<std::vector<Vec3>> parts(stream.batches);
    parallel_try_each(stream.batches, [&](std::size_t batch) {
        const auto keep = [&](const PointBlock& block) {
            for (std::size_t row = 0; row < block.count; ++row) {
                if (block.point(row).allFinite()) parts[batch].push_back(block.point(row));
            }
        };
        stream.generate(batch, keep, meter);
    });
    Buffer<Vec3> all;
    for (const std::vector<Vec3>& part : parts) all.insert(all.end(), part.begin(), part.end());
    return all;
}

}  // namespace filigree
