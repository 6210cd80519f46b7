#include "primitives/io/write/ply_writer.hpp"

#include <fmt/format.h>

#include <bit>

namespace filigree {

static_assert(std::endian::native == std::endian::little, "binary outputs are written as they lie in memory");

void write_ply(OutputFile& file, const std::vector<ExportPart>& parts, bool with_colors, bool in_doubles) {
    std::vector<std::uint32_t> firsts{0};
    std::size_t edges = 0, faces = 0;
    for (const ExportPart& part : parts) {
        firsts.push_back(firsts.back() + static_cast<std::uint32_t>(part.vertices.size()));
        edges += part.edges.size();
        faces += part.faces.size();
    }
    file.write(fmt::format("ply\nformat binary_little_endian 1.0\ncomment Filigree " FILIGREE_VERSION
                           "\nelement vertex {}\n",
                           firsts.back()));
    file.write(fmt::format("property {0} x\nproperty {0} y\nproperty {0} z\nproperty float radius\n",
                           in_doubles ? "double" : "float"));
    if (with_colors) file.write("property uchar red\nproperty uchar green\nproperty uchar blue\n");
    if (edges > 0)
        file.write(fmt::format("element edge {}\nproperty int vertex1\nproperty int vertex2\n", edges));
    if (faces > 0) file.write(fmt::format("element face {}\nproperty list uchar int vertex_indices\n", faces));
    file.write("end_header\n");
    for (const ExportPart& part : parts) {
        part.each_vertex(with_colors, [&](const Vec3& position, double radius, const Srgb8& color) {
            if (in_doubles) {
                file.write_raw(position);
                file.write_raw(static_cast<float>(radius));
            } else {
                file.write_raw(LocalSpace().ball(position, radius));
            }
            if (with_colors) file.write_raw(color);
        });
    }
    for (std::size_t k = 0; k < parts.size(); ++k) {
        for (const auto& [a, b] : parts[k].edges) file.write_raw(std::array{firsts[k] + a, firsts[k] + b});
    }
    for (std::size_t k = 0; k < parts.size(); ++k) {
        for (std::array<std::uint32_t, 3> face : parts[k].faces) {
            for (std::uint32_t& vertex : face) vertex += firsts[k];
            file.write_raw(std::uint8_t{3});
            file.write_raw(face);
        }
    }
}

}  // namespace filigree
