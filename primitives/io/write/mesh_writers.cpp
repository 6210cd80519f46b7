#include "primitives/io/write/mesh_writers.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "primitives/base/error.hpp"
#include "primitives/base/numbering.hpp"
#include "primitives/mesh/corner_normals.hpp"

namespace filigree {

namespace {

using GltfJson = nlohmann::json;

Eigen::Vector3f y_up(const Vec3& v) {
    return Vec3(v.x(), v.z(), -v.y()).cast<float>();
}

GltfJson gltf_list(const Eigen::Vector3f& v) {
    return {v.x(), v.y(), v.z()};
}

using GltfColor = Eigen::Array3f;

/// Scales a colour down until no channel exceeds glTF's limit of 1, which keeps its hue.
GltfColor within_white(const GltfColor& color) {
    return color / std::max(color.maxCoeff(), 1.0F);
}

/// Triangles that share a material.
struct GlowGroup {
    std::vector<std::uint32_t> indices;
    Eigen::Array3d sum = Eigen::Array3d::Zero();

    GltfColor color() const { return (3 * sum / static_cast<double>(indices.size())).cast<float>(); }
};

/// Groups an emissive mesh's triangles by colour, as finely as a modest number of materials allows, because
/// glTF's vertex colours do not tint emission. `indices` holds three indices into `colors` for each triangle.
std::vector<GlowGroup> glow_groups(const std::vector<std::uint32_t>& indices,
                                   const std::vector<ExportMesh::Rgb>& colors) {
    constexpr std::size_t most_groups = 256;
    float brightest = 1e-30F;
    for (const ExportMesh::Rgb& color : colors) brightest = std::max(brightest, std::ranges::max(color));
    for (int levels = 256;; levels = levels * 3 / 4) {
        KeyNumbering cells;
        std::vector<GlowGroup> groups;
        for (std::size_t i = 0; i < indices.size() && groups.size() <= most_groups; i += 3) {
            GltfColor color = GltfColor::Zero();
            for (std::size_t k = i; k < i + 3; ++k) color += GltfColor(colors[indices[k]].data()) / 3;
            // The square root is quantised, since equal steps of it look about equally large.
            const Vec3 cell = ((color / brightest).sqrt() * static_cast<float>(levels)).round().cast<double>();
            const std::uint32_t number = cells.number(position_key(cell));
            GlowGroup& group = number < groups.size() ? groups[number] : groups.emplace_back();
            group.indices.insert(group.indices.end(), &indices[i], &indices[i] + 3);
            group.sum += color.cast<double>();
        }
        if (groups.size() <= most_groups) return groups;
    }
}

class GlbWriter {
public:
    void add(const ExportMesh& mesh, const LocalSpace& units) {
        const TriangleSet& set = mesh.triangles;
        std::vector<Vec3> places;
        for (const Ball& vertex : set.vertices) places.push_back(vertex.centre());
        const Buffer<PackedNormal> smooth =
            mesh.smooth ? corner_normals(places, set.triangles, radians(50)) : Buffer<PackedNormal>();
        // A vertex is duplicated where the corners that share it differ in normal or colour. Without normals,
        // glTF shades faces flat.
        std::vector<Eigen::Vector3f> positions, normals;
        std::vector<ExportMesh::Rgb> colors;
        std::vector<std::uint32_t> indices;
        Eigen::AlignedBox3f box;
        KeyNumbering numbering;
        for (std::size_t corner = 0; corner < 3 * set.triangles.size(); ++corner) {
            const std::uint32_t vertex = set.triangles[corner / 3][corner % 3];
            const ExportMesh::Rgb color =
                mesh.varied ? mesh.color(corner / 3, static_cast<int>(corner % 3)) : ExportMesh::Rgb();
            const auto bits = std::bit_cast<std::array<std::uint32_t, 3>>(color);
            const std::uint32_t normal = mesh.smooth ? std::bit_cast<std::uint32_t>(smooth[corner]) : 0;
            indices.push_back(numbering.number(
                std::bit_cast<WideKey>(std::array{vertex, normal, bits[0], bits[1], bits[2], 0U})));
            if (indices.back() < positions.size()) continue;
            box.extend(positions.emplace_back(
                y_up(places[vertex] * (units.scale / set.space.scale) + shift(set, units))));
            if (mesh.smooth) normals.push_back(y_up(smooth[corner].unpack()));
            if (mesh.varied) colors.push_back(color);
        }
        GltfJson attributes{{"POSITION", add_accessor(positions)}};
        json_["accessors"].back().update({{"min", gltf_list(box.min())}, {"max", gltf_list(box.max())}});
        if (mesh.smooth) attributes["NORMAL"] = add_accessor(normals);
        const std::vector<GlowGroup> groups =
            mesh.varied && mesh.glow > 0 ? glow_groups(indices, colors) : std::vector<GlowGroup>();
        for (ExportMesh::Rgb& color : colors)
            Eigen::Map<GltfColor>(color.data()) = within_white(GltfColor(color.data()));
        if (mesh.varied) attributes["COLOR_0"] = add_accessor(colors);
        GltfJson primitives = GltfJson::array();
        const auto add_primitive = [&](const std::vector<std::uint32_t>& corners, const GltfColor& color) {
            const std::size_t accessor = add_accessor(corners), material = add_material(mesh, color);
            primitives.push_back({{"attributes", attributes}, {"indices", accessor}, {"material", material}});
        };
        for (const GlowGroup& group : groups) add_primitive(group.indices, group.color());
        if (groups.empty()) add_primitive(indices, GltfColor(mesh.color(0, 0).data()));
        const std::size_t number = json_["meshes"].size();
        json_["meshes"].push_back({{"name", mesh.name}, {"primitives", primitives}});
        json_["nodes"].push_back({{"name", mesh.name}, {"mesh", number}});
        if (const Vec3 rest = units.to_local(set.space.origin) - shift(set, units); !rest.isZero(0))
            json_["nodes"].back()["translation"] = {rest.x(), rest.z(), -rest.y()};
        json_["scenes"][0]["nodes"].push_back(number);
    }

    void write(OutputFile& file) {
        json_["buffers"] = GltfJson::array({{{"byteLength", bytes_.size()}}});
        std::string text = json_.dump();
        text.resize((text.size() + 3) / 4 * 4, ' ');
        const std::size_t total = 28 + text.size() + bytes_.size();
        if (total > std::numeric_limits<std::uint32_t>::max())
            throw InputError("a .glb file may hold at most 4 GB; export fewer triangles, or use .stl");
        file.write("glTF");
        file.write_raw(
            std::array{2U, static_cast<std::uint32_t>(total), static_cast<std::uint32_t>(text.size())});
        file.write("JSON" + text);
        file.write_raw(static_cast<std::uint32_t>(bytes_.size()));
        file.write({"BIN\0", 4});
        file.write(bytes_);
    }

private:
    /// The offset that is baked into a mesh's vertices: the origin of its local space, in the file's
    /// coordinates. If that is too far out for floats, the result is zero, and the node's translation carries
    /// the offset instead.
    static Vec3 shift(const TriangleSet& set, const LocalSpace& units) {
        const Vec3 middle = units.to_local(set.space.origin);
        return middle.norm() * set.space.scale / units.scale < 1e5 ? middle : Vec3::Zero();
    }

    template <class T>
    std::size_t add_accessor(const std::vector<T>& items) {
        constexpr bool is_index = std::is_integral_v<T>;
        const std::size_t number = json_["accessors"].size();
        // These are OpenGL's constants: ELEMENT_ARRAY_BUFFER or ARRAY_BUFFER, and then UNSIGNED_INT or FLOAT.
        json_["bufferViews"].push_back({{"buffer", 0},
                                        {"byteOffset", bytes_.size()},
                                        {"byteLength", items.size() * sizeof(T)},
                                        {"target", is_index ? 34963 : 34962}});
        json_["accessors"].push_back({{"bufferView", number},
                                      {"componentType", is_index ? 5125 : 5126},
                                      {"count", items.size()},
                                      {"type", is_index ? "SCALAR" : "VEC3"}});
        bytes_.append(reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T));
        return number;
    }

    /// Returns the new material's index.
    std::size_t add_material(const ExportMesh& mesh, const GltfColor& color) {
        const GltfColor hue = within_white(color), base = mesh.varied ? GltfColor::Ones() : hue;
        GltfJson material{
            {"name", mesh.name},
            {"doubleSided", true},
            {"pbrMetallicRoughness",
             {{"baseColorFactor",
               {base[0], base[1], base[2], mesh.opacity < 1 ? GltfJson(mesh.opacity) : GltfJson(1)}},
              {"metallicFactor", mesh.metallic},
              {"roughnessFactor", mesh.roughness}}}};
        if (mesh.opacity < 1) material["alphaMode"] = "BLEND";
        const auto extend = [&](const char* extension, const char* key, double value) {
            material["extensions"][extension][key] = value;
            GltfJson& used = json_["extensionsUsed"];
            if (std::find(used.begin(), used.end(), extension) == used.end()) used.push_back(extension);
        };
        const double glow = mesh.glow * std::max(color.maxCoeff(), 1.0F), factor = std::min(glow, 1.0);
        if (glow > 0) material["emissiveFactor"] = {factor * hue[0], factor * hue[1], factor * hue[2]};
        if (glow > 1) extend("KHR_materials_emissive_strength", "emissiveStrength", glow);
        if (mesh.transmission > 0) {
            extend("KHR_materials_transmission", "transmissionFactor", mesh.transmission);
            extend("KHR_materials_ior", "ior", mesh.ior);
        }
        json_["materials"].push_back(material);
        return json_["materials"].size() - 1;
    }

    GltfJson json_{{"asset", {{"version", "2.0"}, {"generator", "Filigree " FILIGREE_VERSION}}}, {"scene", 0}};
    std::string bytes_;
};

}  // namespace

void write_obj(OutputFile& file, const std::vector<ExportMesh>& meshes, const LocalSpace& units) {
    file.write("# Filigree " FILIGREE_VERSION ", with Z up\n");
    const bool colored = std::ranges::any_of(meshes, &ExportMesh::colored);
    std::size_t first = 1;
    for (const ExportMesh& mesh : meshes) {
        const TriangleSet& set = mesh.triangles;
        file.write(fmt::format("o {}\ns {}\n", mesh.name, mesh.smooth ? "1" : "off"));
        std::vector<ExportMesh::Rgb> colors(colored ? set.vertices.size() : 0);
        for (std::size_t t = 0; colored && t < set.triangles.size(); ++t) {
            for (int k = 0; k < 3; ++k) colors[set.triangles[t][k]] = mesh.color(t, k);
        }
        // Print enough digits to keep the single precision that the vertices have in their local space.
        const double far = units.to_local(set.space.origin).norm() * set.space.scale / units.scale;
        const int digits = std::min(8 + static_cast<int>(std::log10(1 + far / 1024)), 17);
        for (std::size_t i = 0; i < set.vertices.size(); ++i) {
            const Vec3 p = units.to_local(set.space.to_world(set.vertices[i].centre()));
            file.write(fmt::format("v {0:.{3}g} {1:.{3}g} {2:.{3}g}", p.x(), p.y(), p.z(), digits));
            file.write(colored
                           ? fmt::format(" {:.4f} {:.4f} {:.4f}\n", colors[i][0], colors[i][1], colors[i][2])
                           : "\n");
        }
        for (const auto& [a, b, c] : set.triangles)
            file.write(fmt::format("f {} {} {}\n", first + a, first + b, first + c));
        first += set.vertices.size();
    }
}

void write_cages(OutputFile& file, const std::vector<PolygonMesh>& cages, const LocalSpace& units) {
    file.write("# Filigree " FILIGREE_VERSION ", with Z up\n");
    // Tags count from 0, and faces' corners from 1.
    std::size_t vertices = 0, faces = 0, number = 0;
    for (const PolygonMesh& cage : cages) {
        file.write(fmt::format("o cage-{}\n", number++));
        for (const Vec3& vertex : cage.vertices) {
            const Vec3 p = units.to_local(vertex);
            file.write(fmt::format("v {} {} {}\n", p.x(), p.y(), p.z()));
        }
        for (std::size_t f = 0; f < cage.face_count(); ++f) {
            std::string line = "f";
            for (const int corner : cage.face(f)) line += fmt::format(" {}", vertices + corner + 1);
            file.write(line + "\n");
        }
        for (const auto& [from, to, sharpness] : cage.creases)
            file.write(fmt::format("t crease 2/1/0 {} {} {}\n", vertices + from, vertices + to, sharpness));
        for (const auto& [vertex, sharpness] : cage.corners)
            file.write(fmt::format("t corner 1/1/0 {} {}\n", vertices + vertex, sharpness));
        for (const int hole : cage.holes) file.write(fmt::format("t hole 1/0/0 {}\n", faces + hole));
        vertices += cage.vertices.size();
        faces += cage.face_count();
    }
}

void write_glb(OutputFile& file, const std::vector<ExportMesh>& meshes, const LocalSpace& units) {
    GlbWriter writer;
    for (const ExportMesh& mesh : meshes) writer.add(mesh, units);
    writer.write(file);
}

}  // namespace filigree
