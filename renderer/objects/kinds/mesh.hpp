// `type = "mesh"`: polygons, drawn as they are.
#pragma once

#include "primitives/mesh/data_mesh.hpp"
#include "renderer/objects/common/data_source_keys.hpp"
#include "renderer/objects/common/data_table.hpp"
#include "renderer/objects/generators/attractor.hpp"
#include "renderer/objects/generators/surface_models.hpp"
#include "renderer/objects/kinds/subdivision.hpp"

namespace filigree {

struct MeshObject : DataSourceKeys {
    static constexpr const char* name = "mesh";
    static constexpr std::array colorings{ColorBy::patch, ColorBy::file, ColorBy::data, ColorBy::category};

    FileReference mtl;
    Normals normals = Normals::shape;
    /// Whether the colours are to come from the MTL files that the OBJ file names.
    bool wants_own_mtl = false;

    std::vector<Key> keys() {
        std::vector<Key> all = source_keys();
        append(all, {key("mtl", mtl, input_file()),
                     quiet_key("normals", normals, choice<Normals>({"shape", "surface"}))});
        return all;
    }

    void check(ObjectChecks& checks) {
        check_source(checks);
        checks.require(!data || faces, "data", "a mesh needs 'faces' as well as 'data'");
        ObjectBasics& object = checks.object;
        const bool is_automatic = object.color_by == ColorBy::automatic && !object.field;
        const bool own_colors = object.color_by == ColorBy::file || (is_automatic && !object.color);
        checks.warn_if(!own_colors, {"mtl"}, "the object has a 'color', a 'field' or a 'color_by'");
        wants_own_mtl = !mtl && own_colors && !(is_automatic && object.origin.is_user_set("material"));
        if (wants_own_mtl) mtl = file->materials;
        if (is_automatic && !mtl && is_uncolored_obj()) object.color_by = ColorBy::none;
    }

    Model load(const LoadOptions& loading) const {
        for (const std::string& cause : wants_own_mtl ? file->unread_materials : std::vector<std::string>())
            loading.warn_of (*file)(cause + ", so its colours are not drawn");
        // A plain OBJ file goes through the cage reader where possible, since that reader also handles holes.
        const bool as_cage = normals == Normals::shape && !opacity_by &&
                             (loading.labels == ColorBy::none || loading.labels == ColorBy::patch) &&
                             is_uncolored_obj();
        return as_cage ? from_cage(loading) : from_data(loading);
    }

    /// Recognises a mesh file and guesses its up axis. An OBJ file is left to be taken for a cage. STL is for
    /// printing, and so is Z-up. Most PLY and OFF models are Y-up, but one is taken for Z-up if it stands on
    /// z = 0, if it is flat in Z or far from the origin as terrain is, or if Filigree wrote it.
    static std::optional<Upright> recognise(const InputFile& bare, const std::string& /*entry*/) {
        if (bare.extension() == ".obj" || bare_data_kind(bare) != DataKind::faces) return std::nullopt;
        if (bare.extension() == ".stl" ||
            std::string_view(bare.bytes).substr(0, 80).find("Filigree") != std::string::npos)
            return 'z';
        Box box;
        for (const Vec3& p : read_data(bare.path.string(), bare.bytes, {}, [](const std::string&) {}).positions)
            box.extend(p);
        const Vec3 sizes = box.sizes();
        const auto stands = [&](int axis) { return std::abs(box.min()[axis]) <= 0.01 * sizes[axis]; };
        const bool is_land =
            sizes.z() < 0.4 * sizes.head<2>().minCoeff() || box.center().head<2>().norm() > 100 * sizes.norm();
        return Upright((stands(2) && !stands(1)) || is_land ? 'z' : 'y', true);
    }

    static Value::Table bare_keys(const BareFile& bare) {
        if (bare.sets("fit") || bare.sets("join")) return SubdivisionObject::bare_keys(bare);
        return {{"normals", "surface"}};
    }

private:
    bool is_uncolored_obj() const { return !file->in_memory && is_plain_obj(file->path.string(), file->bytes); }

    static Model model_of(TriangleSet set, const GeometryTraits& traits, Facts facts, bool corrected) {
        const auto count = static_cast<double>(set.triangles.size());
        facts.insert(facts.begin(), count_fact("triangles", count));
        return {.cost = {Primitive::triangles, count, count * bytes_per_triangle, "file", "use a coarser mesh"},
                .facts = std::move(facts),
                .generate = generator_of(Geometry(TrianglesGeometry(std::move(set), true), traits)),
                .corrected = corrected};
    }

    Model from_cage(const LoadOptions& loading) const {
        const PolygonMesh mesh = load_polygons(*file, loading);
        bool corrected = false;
        TriangleSet set = triangulate(mesh, &corrected);
        return model_of(std::move(set), {.label_count = mesh.face_count()},
                        {{"fields", Value::List{"x", "y", "z"}}}, corrected);
    }

    Model from_data(const LoadOptions& loading) const {
        const DataTable table(*file, {.materials = mtl, .with_faces = true, .kept = {opacity_by}}, loading);
        const DataSet& rows = table.data;
        DataMeshOptions options{.smooth = normals == Normals::surface};
        if (!table.labels_faces() && table.label_kind() != LabelKind::index &&
            table.label_kind() != LabelKind::color)
            options.label = [&](std::size_t row) { return table.label(row); };
        DataMesh mesh = weld_mesh(rows, options);
        TriangleSet& set = mesh.triangles;
        if (set.triangles.empty()) {
            throw InputError({file->path.string()},
                             rows.face_count() > 0
                                 ? "the mesh has no face with three different corners"
                                 : fmt::format("the file has no faces; draw it with type = \"{}\"",
                                               rows.edges.empty() ? "points" : "lines"));
        }
        const auto [factors, by_face] = table.opacities(opacity_by, true, loading);
        for (std::size_t t = 0; !factors.empty() && t < set.triangles.size(); ++t) {
            std::array<float, 3>& corners = set.opacities.emplace_back();
            for (int k = 0; k < 3; ++k)
                corners[k] = factors[by_face ? set.labels[t] : mesh.rows[set.triangles[t][k]]];
        }
        if (table.labels_faces()) {
            for (std::uint32_t& label : set.labels) label = table.label(label);
        } else if (table.label_kind() != LabelKind::index) {
            for (const std::uint32_t row : mesh.rows) set.vertex_labels.push_back(table.label(row));
        }
        const GeometryTraits traits{
            .label_kind = table.label_kind(), .label_count = rows.face_count(), .is_user_data = true};
        return table.described(model_of(std::move(set), traits, table.facts(), mesh.corrected));
    }
};

}  // namespace filigree
