#include <nlohmann/json.hpp>

#include <map>

#include "primitives/base/disjoint_sets.hpp"
#include "primitives/cloud/cloud_extent.hpp"
#include "primitives/cloud/polylines.hpp"
#include "primitives/mesh/data_mesh.hpp"
#include "tests/primitives/io/data_support.hpp"

namespace filigree::test {
namespace {

void check_measured_mesh(DataSet data, bool mend_cracks, const nlohmann::json& measured) {
    data.colors.clear();
    const TriangleSet set = weld_mesh(data, {.mend_cracks = mend_cracks}).triangles;
    std::map<std::pair<std::uint32_t, std::uint32_t>, int> uses;
    DisjointSets parts(set.vertices.size());
    std::size_t components = set.vertices.size();
    double area = 0;
    for (const auto& triangle : set.triangles) {
        for (std::size_t k = 0; k < 3; ++k) {
            ++uses[std::minmax(triangle[k], triangle[(k + 1) % 3])];
            components -= parts.join(triangle[k], triangle[(k + 1) % 3]) ? 1 : 0;
        }
        const auto corner = [&](int k) { return set.space.to_world(set.vertices[triangle[k]].centre()); };
        area += (corner(1) - corner(0)).cross(corner(2) - corner(0)).norm() / 2;
    }
    CHECK(set.vertices.size() == measured["vertices"].get<std::size_t>());
    CHECK(set.triangles.size() == measured["triangles"].get<std::size_t>());
    CHECK(components == measured["components"].get<std::size_t>());
    CHECK(std::ranges::count_if(uses, [](const auto& use) { return use.second == 1; }) ==
          measured["boundary_edges"].get<int>());
    CHECK(static_cast<int>(set.vertices.size() + set.triangles.size()) - static_cast<int>(uses.size()) ==
          measured["euler"].get<int>());
    if (measured.contains("area")) CHECK(area == Approx(measured["area"].get<double>()).epsilon(1e-4));
}

}  // namespace

TEST_CASE("other people's points, lines and meshes have the counts and bounds that were measured") {
    const auto folder = public_data();
    if (!folder) return;
    const auto all = nlohmann::json::parse(bytes_of(*folder / "measured.json"));
    const std::map<std::string, DataKind> kinds{
        {"points", DataKind::points}, {"lines", DataKind::edges}, {"meshes", DataKind::faces}};
    for (const auto& [group, kind] : kinds) {
        for (const std::string& name : names_in(*folder / group)) {
            INFO(name);
            const nlohmann::json& measured = all.at(fmt::format("{}/{}", group, name));
            const std::string bytes = bytes_of(*folder / group / name);
            CHECK((data_kind(name, bytes) == kind));
            CHECK_FALSE(holds_patches(bytes));
            ReadData data(bytes, {}, name);
            if (measured.contains("columns") && data.warnings.find("columns = [1, 2, 3]") != std::string::npos)
                data = ReadData(bytes, {1, 2, 3}, name);
            CHECK(data.warnings.empty());
            const Box bounds = cloud_extent(data.positions).all;
            for (int axis = 0; axis < 3; ++axis) {
                CHECK(bounds.min()[axis] == Approx(measured["min"][axis].get<double>()).epsilon(1e-12));
                CHECK(bounds.max()[axis] == Approx(measured["max"][axis].get<double>()).epsilon(1e-12));
            }
            if (kind == DataKind::faces) {
                check_measured_mesh(data, false, measured);
                check_measured_mesh(data, true, measured.value("welded_at_1e-6_of_diagonal", measured));
            } else {
                CHECK(data.size() == measured["points"].get<std::size_t>());
            }
            if (kind != DataKind::edges) continue;
            CHECK(chain_lines(data).pieces == measured["strands"].get<std::size_t>());
            CHECK(chain_lines(data).segments == measured["segments"].get<std::size_t>());
        }
    }
    for (const std::string& name : names_in(*folder / "patches"))
        CHECK(holds_patches(bytes_of(*folder / "patches" / name)));
}

}  // namespace filigree::test
