#include "primitives/formats/stl_file.hpp"

#include <fmt/format.h>

namespace filigree {

void write_stl(OutputFile& file, const std::vector<TriangleSet>& meshes, std::optional<double> size) {
    Box bounds;
    std::size_t count = 0;
    for (const TriangleSet& mesh : meshes) {
        bounds.extend(world_bounds(mesh.frame, mesh.vertices));
        count += mesh.triangles.size();
    }
    const Frame print = size ? Frame{bounds.min(), *size / bounds.sizes().maxCoeff()} : Frame();
    file.write(fmt::format("{:<80}", "Filigree " FILIGREE_VERSION));
    file.write_raw(static_cast<std::uint32_t>(count));
    for (const TriangleSet& mesh : meshes) {
        for (const auto& triangle : mesh.triangles) {
            std::array<Eigen::Vector3f, 4> record;
            for (std::size_t k = 0; k < 3; ++k) {
                record[k + 1] =
                    print.to_local(mesh.frame.to_world(mesh.vertices[triangle[k]].centre())).cast<float>();
            }
            const Vec3 normal =
                (record[2] - record[1]).cast<double>().cross((record[3] - record[1]).cast<double>());
            record[0] = normal.normalized().cast<float>();
            file.write_raw(record);
            file.write_raw(std::uint16_t{0});
        }
    }
}

}  // namespace filigree
