#include "renderer/objects/model.hpp"

#include <fmt/format.h>

#include <numeric>

#include "primitives/formats/fractint_file.hpp"
#include "primitives/formats/maps_file.hpp"
#include "primitives/formats/obj_file.hpp"
#include "primitives/formats/patch_file.hpp"
#include "primitives/surface/catmull_clark.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {
namespace {

template <class Wanted>
Wanted read_maps_as(const ObjectSettings& object, const char* other_type) {
    MapsModel model = read_maps(read_model_text(object.file.path));
    if (auto* wanted = std::get_if<Wanted>(&model)) return std::move(*wanted);
    throw InputError(object.origin.of("file"), fmt::format("the maps in {} are for an object of type \"{}\"",
                                                           object.file.path.string(), other_type));
}

PolygonMesh load_mesh(const ObjectSettings& object, const Warn& warn) {
    PolygonMesh mesh = read_obj(read_model_text(object.file.path), warn);
    const Affine transform = object.transform();
    for (Vec3& vertex : mesh.vertices) vertex = transform * vertex;
    return mesh;
}

std::vector<Patch> subdivide(const ObjectSettings& object, const PolygonMesh& cage, const Warn& warn) {
    constexpr double refinement_overhead = 1.4;
    const double count = plan_refinement(cage, object.refine).patches;
    check_memory(count * bytes_per_patch * refinement_overhead, object.origin.of("refine"),
                 fmt::format("{} patches", count_text(count)), "lower 'refine', or use a coarser cage");
    return catmull_clark_patches(cage, object.refine, warn);
}

std::vector<Patch> load_patches(const ObjectSettings& object, const Warn& warn) {
    const std::string extension = extension_of(object.file.path);
    if (extension == ".obj")
        throw InputError(object.origin.of("file"),
                         "an OBJ cage needs an object of type \"subdivision\" or \"mesh\"");
    std::vector<Patch> patches = extension == ".json" ? read_maps_as<std::vector<Patch>>(object, "ifs")
                                                      : read_patches(read_model_text(object.file.path), warn);
    const Affine transform = object.transform();
    for (Patch& patch : patches) patch.transform(transform);
    return patches;
}

/// The patches' control nets, as quads that share the points which coincide.
PolygonMesh control_mesh(const std::vector<Patch>& patches) {
    PolygonMesh mesh;
    std::map<std::array<double, 3>, int> numbers;
    const auto vertex = [&](const Vec3& p) {
        const auto [entry, added] =
            numbers.try_emplace({p.x(), p.y(), p.z()}, static_cast<int>(mesh.vertices.size()));
        if (added) mesh.vertices.push_back(p);
        return entry->second;
    };
    for (const Patch& patch : patches) {
        const BezierNet& net = patch.net;
        for (int i = 0; i < net.degree_u; ++i) {
            for (int j = 0; j < net.degree_v; ++j) {
                mesh.add_face(std::array{vertex(net.at(i, j)), vertex(net.at(i + 1, j)),
                                         vertex(net.at(i + 1, j + 1)), vertex(net.at(i, j + 1))});
            }
        }
    }
    return mesh;
}

/// Maps without a weight get their share by how much they cover, and those with one divide the rest.
AffineSystem inline_system(const ObjectSettings& object) {
    AffineSystem system;
    for (const auto& numbers : object.maps) system.maps.push_back(affine_map(numbers));
    system.probabilities = covering_probabilities(system);
    double weights = 0;
    double share = 0;
    for (std::size_t k = 0; k < object.maps.size(); ++k) {
        if (object.maps[k].size() % 6 == 0) continue;
        weights += object.maps[k].back();
        share += system.probabilities[k];
    }
    for (std::size_t k = 0; k < object.maps.size(); ++k) {
        if (object.maps[k].size() % 6 == 1)
            system.probabilities[k] = weights > 0 ? share * object.maps[k].back() / weights : 0;
    }
    const double total = std::accumulate(system.probabilities.begin(), system.probabilities.end(), 0.0);
    if (!(total > 0)) throw InputError(object.origin.of("maps"), "the maps' weights are all zero");
    for (double& probability : system.probabilities) probability /= total;
    return system;
}

void load_system(const ObjectSettings& object, Model& model, const Warn& warn) {
    Location where = object.origin.of(object.file.empty() ? "maps" : "file");
    if (object.file.empty()) {
        model.system = inline_system(object);
    } else if (extension_of(object.file.path) == ".json") {
        model.system = read_maps_as<AffineSystem>(object, "patches");
        where = {object.file.path.string()};
    } else {
        const TextFile file = read_model_text(object.file.path);
        const std::vector<FractintEntry> entries = fractint_entries(file);
        const FractintEntry& entry = find_entry(file, entries, object.entry);
        model.system = read_entry(file, entry, warn);
        where = file.locate(entry.head);
    }
    model.system.placement = object.transform() * model.system.placement;
    model.orbit = survey_orbit(model.system);
    if (model.orbit.fate == OrbitSurvey::Fate::diverges) {
        throw InputError(where, "this system diverges: its maps expand on average, so it has no attractor");
    }
    if (object.method == Method::deterministic) model.bounds = attractor_bounds(model.system);
    if (model.orbit.fate == OrbitSurvey::Fate::wanders) {
        warn(
            "this system does not contract, even on average: what is drawn is a random walk, not an attractor");
    }
}

void check_has_extent(const ObjectSettings& object, const Box& bounds) {
    if (bounds.diagonal().norm() > 1e-13 * bounds.center().norm()) return;
    throw InputError({object.file.path.string()}, "the model has no size: all its points are at one place");
}

}  // namespace

TextFile read_model_text(const std::filesystem::path& path) {
    // A parser keeps a record for each word or bracket, in lists that double as they grow.
    constexpr double bytes_per_word = 56;
    const std::string bytes = read_bytes(path, max_model_bytes);
    std::size_t words = 0;
    char before = ' ';
    for (const char c : bytes) {
        const auto parts = [](char at) { return static_cast<unsigned char>(at) <= ' ' || at == ','; };
        words += (parts(before) && !parts(c)) || c == '[' || c == '{' ? 1 : 0;
        if (c != '\0') before = c;
    }
    check_memory(3 * static_cast<double>(bytes.size()) + bytes_per_word * static_cast<double>(words),
                 {path.string()}, "reading this model", "use a smaller one");
    return {path.string(), bytes};
}

Model load_model(const ObjectSettings& object, const Warn& warn) {
    const Warn warn_of_file = [&](const std::string& message) {
        warn(object.file.empty() ? message : object.file.path.string() + ": " + message);
    };
    Model model;
    if (object.type == ObjectType::ifs) {
        load_system(object, model, warn_of_file);
        return model;
    }
    if (object.file.empty()) return model;
    const bool draws_cage = object.is_attractor() && object.draw == Draw::cage;
    if (object.type == ObjectType::patches ||
        (object.type == ObjectType::curves && extension_of(object.file.path) != ".obj")) {
        model.patches = load_patches(object, warn_of_file);
        check_has_extent(object, control_bounds(model.patches));
        if (draws_cage) model.mesh = control_mesh(model.patches);
        return model;
    }
    PolygonMesh mesh = load_mesh(object, warn_of_file);
    check_has_extent(object, mesh.bounds());
    if (object.type != ObjectType::mesh) model.patches = subdivide(object, mesh, warn_of_file);
    if (object.type == ObjectType::mesh || draws_cage) model.mesh = std::move(mesh);
    return model;
}

std::vector<Chart> charts_of(const ObjectSettings& object, const Model& model) {
    if (!object.file.empty()) return patch_charts(model.patches);
    std::vector<Chart> charts = surface_charts(object.surface);
    for (Chart& chart : charts) {
        chart = [inner = chart, transform = object.transform()](const Vec2& p) -> Vec3 {
            return transform * inner(p);
        };
    }
    return charts;
}

}  // namespace filigree
