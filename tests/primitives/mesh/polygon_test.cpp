#include "primitives/base/random.hpp"
#include "primitives/mesh/ear_clipping.hpp"
#include "tests/primitives/io/data_support.hpp"

namespace filigree::test {
namespace {

/// The outline of some cells of a grid, joined at random into one piece. It runs along both sides of each wall
/// between two cells that were not joined, so it has slits that lead to holes, and many corners in line.
struct CellOutline {
    static constexpr int side = 7;
    std::vector<int> ring;
    int cells = 1;

    explicit CellOutline(Random& random) {
        std::vector<bool> taken(std::size_t{side} * side);
        const auto corner = [](int x, int y) { return y * (side + 1) + x; };
        ring = {corner(3, 3), corner(4, 3), corner(4, 4), corner(3, 4)};
        taken[3 * side + 3] = true;
        for (std::uint64_t tries = 10 + random.below(200); tries > 0; --tries) {
            const std::size_t at = random.below(ring.size());
            const int from = ring[at], to = ring[(at + 1) % ring.size()];
            const int x = from % (side + 1), y = from / (side + 1), dx = to % (side + 1) - x,
                      dy = to / (side + 1) - y;
            // The cell on the right of this side.
            const int left = x + std::min({0, dx, dy}), bottom = y + std::min({0, dy, -dx});
            if (std::min(left, bottom) < 0 || std::max(left, bottom) >= side || taken[bottom * side + left])
                continue;
            taken[bottom * side + left] = true;
            ++cells;
            ring.insert(ring.begin() + static_cast<std::ptrdiff_t>(at) + 1,
                        {corner(x + dy, y - dx), corner(x + dx + dy, y + dy - dx)});
        }
    }
};

}  // namespace

TEST_CASE("polygons with slits and holes are covered just once, in any plane") {
    int careful = 0;
    for (int seed = 0; seed < 400; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        CellOutline outline(random);
        if (seed % 2 == 1) std::ranges::reverse(outline.ring);
        const Vec3 axis(random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1));
        const Mat3 turn =
            Eigen::AngleAxisd(seed % 3 == 0 ? 0 : random.uniform(0, 7), axis.normalized()).toRotationMatrix();
        std::vector<Vec3> vertices;
        for (int y = 0; y <= CellOutline::side; ++y) {
            for (int x = 0; x <= CellOutline::side; ++x)
                vertices.emplace_back(turn * Vec3(x, y, 0) + 100 * axis);
        }
        double area = 0;
        const PolygonCut how = cut_polygon(vertices, outline.ring, [&](int a, int b, int c) {
            area += (vertices[b] - vertices[a]).cross(vertices[c] - vertices[a]).norm() / 2;
        });
        careful += how == PolygonCut::careful ? 1 : 0;
        CHECK(area == Approx(outline.cells).epsilon(1e-7));
    }
    CHECK(careful > 0);
}

TEST_CASE("OFF may have several vertices on a line, and its colours are whole numbers or decimals") {
    const ReadData plain("OFF\n4 2 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2\n3 0 2 3\n");
    for (const char* text :
         {"OFF\n4 2 0\n0 0 0  1 0 0\n1 1 0  0 1 0\n3 0 1 2\n3 0 2 3\n",
          "OFF 4 2 0 0 0 0 1 0 0 1 1 0 0 1 0 3 0 1 2 3 0 2 3\n",
          "OFF\n4 2 0\n0 0 0 9 9 9\n1 0 0 9 9 9\n1 1 0 9 9 9\n0 1 0 9 9 9\n3 0 1 2\n3 0 2 3\n",
          "COFF\n4 2 0\n0 0 0 9 9 9 255  1 0 0 9 9 9 255\n1 1 0 9 9 9 255  0 1 0 9 9 9 255\n3 0 1 2\n3 0 2 "
          "3\n"}) {
        INFO(text);
        const ReadData other(text);
        CHECK(other.positions == plain.positions);
        CHECK(other.corners == plain.corners);
        CHECK(other.face_colors.empty());
    }
    const ReadData colored(
        "OFF\n3 4 0\n0 0 0 1 0 0 1 1 0\n3 0 1 2 1 1 1\n3 0 1 2 1.0 0.2 0\n3 0 1 2 7\n3 0 1 2 0 90 0 255\n");
    CHECK(colored.face_colors == ColorList{{1, 1, 1}, {255, 51, 0}, {0, 0, 0}, {0, 90, 0}});
    CHECK(colored.plain_faces == std::vector{false, false, true, false});
    CHECK_HAS(ReadData("OFF\n3 1 0\n0 0 0\n1 0 0\n1 1 0\n3 0 1 2 1 0 0\n").warnings, "write 1.0");
    CHECK(ReadData("COFF\n2 0 0\n0 0 0 200 1 1\n1 0 0 1.0 0.2 0.0\n").colors ==
          ColorList{{200, 1, 1}, {255, 51, 0}});
}

}  // namespace filigree::test
