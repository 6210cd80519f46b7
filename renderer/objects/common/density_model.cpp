#include "renderer/objects/common/density_model.hpp"

#include "primitives/base/random.hpp"

namespace filigree {

PointStream transformed(PointStream stream, const Affine& transform) {
    if (transform.matrix().isIdentity(0)) return stream;
    stream.generate = [own = std::move(stream.generate), transform](std::size_t batch, const PointSink& sink,
                                                                    WorkMeter& meter) {
        constexpr std::size_t rows = PointBlock::most_rows;
        std::array<double, 3 * rows> columns{};
        const auto move = [&](const PointBlock& block) {
            const double *x = block.column(0), *y = block.column(1), *z = block.column(2);
            for (int axis = 0; axis < 3; ++axis) {
                const Eigen::Vector4d f = transform.matrix().row(axis);
                for (std::size_t i = 0; i < block.count; ++i)
                    columns[axis * rows + i] = f[0] * x[i] + f[1] * y[i] + f[2] * z[i] + f[3];
            }
            sink({columns.data(), rows, block.count});
        };
        return own(batch, move, meter);
    };
    return stream;
}

Model density_model(PointStream all, double count, Buffer<Vec3> sample, const Box& framed,
                    DensityOptions options) {
    const double size = framed.diagonal().norm();
    const double radius = std::max(options.least_radius, size > 1e-13 * framed.center().norm()
                                                             ? size / 4000
                                                             : std::max(1.0, 1e-6 * framed.center().norm()));
    PointSet balls;
    balls.space = LocalSpace::around(padded(framed, radius));
    for (const Vec3& point : sample) {
        if (framed.contains(point)) balls.points.push_back(balls.space.ball(point, radius));
    }
    const auto bytes = static_cast<double>(sample.size() * (sizeof(Vec3) + sizeof(Ball)));
    DensityPoints points{std::move(all), stream_of(std::make_shared<const Buffer<Vec3>>(std::move(sample))),
                         std::move(options.more_key), options.are_data};
    return {.cost = {Primitive::none, count, bytes, "points", "lower 'points'", false},
            .facts = {{"draw", "density"}, count_fact("points", count)},
            .generate = generator_of(Geometry(DensityGeometry(std::move(points), std::move(balls)))),
            .rows_box = framed};
}

Model density_of_rows(DataBalls& rows) {
    const auto all = std::make_shared<const Buffer<Vec3>>(std::move(rows.data.positions));
    // The sample has the outermost rows too, so that they are not left out of the picture.
    const Box& core = rows.core();
    const bool is_whole = all->size() <= density_sample_points;
    Buffer<Vec3> sample;
    for (std::size_t i = 0; i < all->size(); ++i) {
        const Vec3& point = (*all)[i];
        const bool is_extreme = ((point.array() == core.min().array() || point.array() == core.max().array()) &&
                                 core.sizes().array() > 0)
                                    .any();
        if (is_whole || mix(i) % all->size() < density_sample_points ||
            (is_extreme && sample.size() < 2 * density_sample_points))
            sample.push_back(point);
    }
    Model model = density_model(stream_of(all), static_cast<double>(all->size()), std::move(sample), core,
                                {.are_data = true});
    model.cost.bytes += static_cast<double>(all->size() * sizeof(Vec3));
    model.cost.key = "file";
    std::ranges::move(rows.DataTable::facts(), std::back_inserter(model.facts));
    return rows.described(std::move(model));
}

}  // namespace filigree
