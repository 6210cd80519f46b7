#include "renderer/objects/generators/solid_attractor.hpp"

#include <fmt/ranges.h>

#include <ranges>

#include "primitives/io/read/data_file.hpp"
#include "primitives/mesh/data_mesh.hpp"

namespace filigree {

namespace {

/// The measured memory of one piece: its map, its box and its part of Embree's BVH.
constexpr double bytes_per_piece = 360;
/// The most pieces to draw when no `iterations` is given: about as many as a default picture can resolve.
constexpr double usual_pieces = 2e5;
constexpr std::size_t usual_uneven_pieces = 20'000;
/// Above this count, pieces are descended instead of stored, which is hardly slower. It is a constant, so that
/// all machines make the same picture.
constexpr double most_pieces_stored_by_default = 5e5;

TriangleSet start_mesh(const InputFile& file, const LoadOptions& loading) {
    DataSet data = read_data(file.path.string(), file.bytes, {}, loading.warn_of(file));
    data.colors = {};
    TriangleSet mesh = weld_mesh(data).triangles;
    if (mesh.triangles.empty())
        throw InputError(loading.origin.of("start_file"),
                         fmt::format("{} has no faces to start from", file.path.string()));
    return mesh;
}

std::shared_ptr<const SolidSystem> solid_of(const AttractorKeys& keys, const SolidKeys& solid_keys,
                                            const AffineSystem& system, const LoadOptions& loading) {
    const bool limit = keys.iterations == limit_iterations;
    SolidOptions options{.start = limit ? SolidOptions::Start::hull
                                        : static_cast<SolidOptions::Start>(static_cast<int>(keys.start) -
                                                                           static_cast<int>(Start::hull)),
                         .grow = limit ? 1 : solid_keys.grow,
                         .thickness = solid_keys.thickness};
    if (options.start == SolidOptions::Start::mesh) options.mesh = start_mesh(*solid_keys.start_file, loading);
    std::string key =
        fmt::format("solid {} {} {} {} {}", static_cast<int>(options.start), options.grow,
                    options.thickness.value_or(0), solid_keys.start_file ? solid_keys.start_file->digest : 0,
                    fmt::join(std::span(system.placement.data(), 12), " "));
    for (const Affine& map : system.maps) key += fmt::format(" {}", fmt::join(std::span(map.data(), 12), " "));
    try {
        return loading.cache.get(key, [&] { return solid_system(system, options); });
    } catch (const InputError& error) {
        throw InputError(loading.origin.of("start"), error.what());
    }
}

bool are_alike_in_size(const std::vector<Affine>& maps) {
    const auto [least, most] = std::ranges::minmax(
        maps | std::views::transform([](const Affine& map) { return spectral_norm(map.linear()); }));
    return most < 1.1 * least;
}

}  // namespace

std::vector<Key> SolidKeys::solid_keys() {
    return {key("start_file", start_file, input_file()), quiet_key("grow", grow, number({1e-3, 100}), 1.0),
            key("thickness", thickness, number(positive))};
}

void SolidKeys::check_solid(AttractorKeys& keys, ObjectChecks& checks) const {
    if (start_file && !checks.origin.has("start")) {
        keys.start = Start::mesh;
        checks.origin.keys["start"] = checks.origin.keys.at("start_file");
    }
    keys.check_attractor(checks);
    checks.require(keys.start != Start::mesh || start_file, "start", "start = \"mesh\" needs a 'start_file'");
    const auto is_idle = [&](const char* key) {
        return checks.origin.rank(key) >= checks.origin.rank("start");
    };
    checks.warn_if(keys.start != Start::mesh && is_idle("start_file"), {"start_file"},
                   "it is for start = \"mesh\"");
    for (const char* key : {"grow", "thickness"})
        checks.warn_if(!keys.is_solid() && is_idle(key), {key},
                       "it is for solid pieces, as with start = \"hull\"");
    const std::string reason = "the limit's smallest pieces are hulls, and under a pixel in size";
    const bool solid_limit = keys.is_solid() && keys.iterations == limit_iterations;
    checks.warn_if(solid_limit && grow != 1, {"grow"}, reason);
    checks.warn_if(solid_limit && keys.start == Start::mesh, {"start_file"}, reason);
}

Model solid_attractor(const AttractorKeys& keys, const SolidKeys& solid_keys, const AffineSystem& system,
                      const LoadOptions& loading) {
    SolidPieces pieces{solid_of(keys, solid_keys, system, loading), keys.iterations.value_or(0)};
    const SolidSystem& solid = *pieces.solid;
    loading.warn_if(solid_keys.thickness && solid.dimensions == 3, "thickness", "it is for a flat system");
    const auto maps = static_cast<double>(system.maps.size());
    double count = pieces.iterations == limit_iterations ? infinity : std::pow(maps, pieces.iterations);
    if (!keys.iterations && (are_alike_in_size(solid.system.maps) || keys.storage == Storage::descended)) {
        // The pieces of a dust or a thread are soon too small to see.
        const auto is_seen = [&](int n) { return solid.bounds.greatest_norm(n) > 1.0 / 300; };
        for (pieces.iterations = 1; pieces.iterations < 24 &&
                                    std::pow(maps, pieces.iterations + 1) <= usual_pieces &&
                                    is_seen(pieces.iterations + 1);)
            ++pieces.iterations;
        count = std::pow(maps, pieces.iterations);
    } else if (!keys.iterations) {
        pieces.pieces = usual_uneven_pieces;
        const std::vector<Piece> all = pieces.all();
        count = static_cast<double>(all.size());
        pieces.iterations = std::ranges::max(all, {}, &Piece::depth).depth;
    }
    pieces.stored =
        count < infinity && (keys.storage == Storage::stored ||
                             (keys.storage == Storage::automatic && count <= most_pieces_stored_by_default));
    const Cost cost{Primitive::pieces,
                    count,
                    (pieces.stored ? count : 2e4) * bytes_per_piece,
                    "iterations",
                    keys.storage == Storage::stored ? "lower 'iterations', or set storage = \"descended\""
                                                    : "lower 'iterations'",
                    pieces.stored};
    if (pieces.stored) cost.check_count(loading.origin);

    Facts facts{count_fact("maps", maps),
                {"method", "deterministic"},
                {"iterations", iterations_value(pieces.iterations)}};
    if (count < infinity) facts.push_back(count_fact("pieces", count));
    facts.push_back({"storage", pieces.stored ? "stored" : "descended"});
    GeometryTraits traits{.label_count = system.maps.size()};
    if (solid.dimensions < 3) {
        for (const Vec3& corner : solid.hull_corners)
            traits.framing.limit_points.push_back(solid.system.placement * Vec3(corner.x(), corner.y(), 0));
    }
    return {cost, facts, generator_of(Geometry(SolidGeometry(pieces), std::move(traits)))};
}

}  // namespace filigree
