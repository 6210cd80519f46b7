#include "primitives/surface/chart_mesh.hpp"

#include "primitives/base/parallel.hpp"
#include "primitives/mesh/data_mesh.hpp"
#include "primitives/surface/closure.hpp"

namespace filigree {

namespace {

int cells_a_side(std::size_t charts) {
    return 2 * std::clamp(static_cast<int>(std::sqrt(60000 / static_cast<double>(charts))), 2, 128);
}

/// Adds the points and triangles of a grid of `side` × `side` cells.
void add_chart_grid(const Chart& chart, int side, DataSet& grid) {
    const auto first = static_cast<std::uint32_t>(grid.size());
    const auto row = static_cast<std::uint32_t>(side + 1);
    grid.positions.resize(first + std::size_t{row} * row);
    parallel_try_each(row, [&](std::size_t j) {
        for (std::uint32_t i = 0; i < row; ++i)
            grid.positions[first + j * row + i] =
                chart(Vec2(i, static_cast<double>(j)) * 2 / side - Vec2::Ones());
    });
    for (int j = 0; j < side; ++j) {
        for (int i = 0; i < side; ++i) {
            const std::uint32_t a = first + j * row + i, b = a + 1, c = b + row, d = a + row;
            // The cells' diagonals form diamonds about the square's centre, to follow the equator of the
            // sphere's chart.
            const bool falling = (2 * i < side) == (2 * j < side);
            grid.add_face(falling ? std::array{a, b, d} : std::array{a, b, c});
            grid.add_face(falling ? std::array{b, c, d} : std::array{a, c, d});
        }
    }
}

}  // namespace

double area_by_grid(const Chart& chart) {
    const auto measure = [&](int side) {
        DataSet grid;
        add_chart_grid(chart, side, grid);
        double sum = 0;
        for (std::size_t f = 0; f < grid.face_count(); ++f) {
            const auto at = [&](int k) -> const Vec3& { return grid.positions[grid.face(f)[k]]; };
            sum += (at(1) - at(0)).cross(at(2) - at(0)).norm() / 2;
        }
        return sum;
    };
    // A tessellation underestimates the area in proportion to the square of its cell size. Richardson
    // extrapolation removes that error.
    return (4 * measure(256) - measure(128)) / 3;
}

double chart_mesh_triangles(std::size_t charts) {
    return 2.0 * square(cells_a_side(charts)) * static_cast<double>(charts);
}

TriangleSet chart_mesh(const std::vector<Chart>& charts) {
    DataSet grid;
    for (const Chart& chart : charts) add_chart_grid(chart, cells_a_side(charts.size()), grid);
    TriangleSet mesh = weld_mesh(grid, {.smooth = true}).triangles;
    mesh.labels = {};
    face_outwards(mesh);
    return mesh;
}

}  // namespace filigree
