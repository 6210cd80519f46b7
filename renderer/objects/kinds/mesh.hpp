// `type = "mesh"`: polygons, drawn as they are.
#pragma once

#include "primitives/cloud/data_mesh.hpp"
#include "renderer/objects/attractor.hpp"
#include "renderer/objects/data_table.hpp"
#include "renderer/objects/kinds/subdivision.hpp"
#include "renderer/objects/surface_models.hpp"

namespace filigree {

struct MeshObject {
    static constexpr const char* name = "mesh";
    static constexpr std::array colorings{ColorBy::patch, ColorBy::file, ColorBy::data};

    FileReference file;
    Normals normals = Normals::shape;

    std::vector<Key> keys() {
        return {key("file", file, input_file()),
                quiet_key("normals", normals, choice<Normals>({"shape", "surface"}))};
    }

    void check(ObjectChecks& checks) const {
        checks.require(file != nullptr, "", "this object needs a 'file'");
        ObjectBasics& object = checks.object;
        if (object.color_by == ColorBy::automatic && !object.field &&
            is_plain_obj(file->path.string(), file->bytes))
            object.color_by = ColorBy::none;
    }

    Model load(const Loading& loading) const {
        // The reader of cages also knows their holes.
        const bool as_cage = normals == Normals::shape &&
                             (loading.labels == ColorBy::none || loading.labels == ColorBy::patch) &&
                             is_plain_obj(file->path.string(), file->bytes);
        Facts facts;
        Body body = as_cage ? cage_body(loading, facts) : data_body(loading, facts);
        body.may_enclose = true;
        const auto count = static_cast<double>(std::get<TriangleSet>(body.geometry).triangles.size());
        facts.insert(facts.begin(), count_fact("triangles", count));
        return {{Primitive::triangles, count, count * bytes_per_triangle, "file", "use a coarser mesh"},
                facts,
                ready(std::move(body))};
    }

    /// An OBJ file is a cage. STL is for printing, and so Z-up. Most models in PLY and OFF are Y-up, but not
    /// one that stands on z = 0, or is flat in Z or far from the origin as land is, or that Filigree wrote.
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

    static Value::Table bare_keys(const Bare& bare) {
        if (bare.sets("fit") || bare.sets("join")) return SubdivisionObject::bare_keys(bare);
        return {{"normals", "surface"}};
    }

private:
    Body cage_body(const Loading& loading, Facts& facts) const {
        const PolygonMesh mesh = load_polygons(*file, loading);
        facts.push_back({"fields", Value::List{"x", "y", "z"}});
        return {{.label_count = mesh.face_count()}, triangulate(mesh)};
    }

    Body data_body(const Loading& loading, Facts& facts) const {
        const DataTable table(*file, {}, loading, true);
        const DataSet& data = table.data;
        DataMesh mesh = weld_mesh(data, {.smooth = normals == Normals::surface});
        TriangleSet& set = mesh.triangles;
        if (set.triangles.empty()) {
            throw InputError({file->path.string()},
                             data.face_count() > 0
                                 ? "the mesh has no face with three different corners"
                                 : fmt::format("the file has no faces; draw it with type = \"{}\"",
                                               data.edges.empty() ? "points" : "lines"));
        }
        if (table.colors_faces()) {
            for (std::uint32_t& label : set.labels) label = color_label(data.face_colors[label]);
        } else if (table.label_kind() != LabelKind::index) {
            for (const std::uint32_t row : mesh.rows) set.vertex_labels.push_back(table.label(row));
        }
        facts = table.facts();
        return {{.label_count = data.face_count(), .label_kind = table.label_kind(), .measured = true},
                std::move(set)};
    }
};

}  // namespace filigree
