#include "renderer/objects/generators/solid_attractor.hpp"

#include <fmt/ranges.h>

#include <ranges>

#include "primitives/io/read/data_file.hpp"
#include "primitives/mesh/data_mesh.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/objects/generators/map_keys.hpp"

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

/// Two corners, of three numbers each or of two.
Kind<Box> box_kind() {
    const auto read = [](const Setting& value, Box& field) {
        const std::string wanted = "[low, high], as in [[0, 0, 0], [1, 1, 1]]";
        read_items(value, 2, wanted, [&](std::size_t end, const Setting& corner) {
            const std::vector<Setting> numbers = corner.items();
            if (numbers.size() != 2 && numbers.size() != 3) value.reject(wanted);
            Vec3& point = end == 0 ? field.min() : field.max();
            point.setZero();
            for (int axis = 0; axis < std::ssize(numbers); ++axis)
                point[axis] = numbers[axis].number(any_number);
        });
        if (!(field.sizes().head<2>().minCoeff() > 0 && field.sizes().z() >= 0))
            value.fail(fmt::format(
                "{} is [low, high], and each of the first corner's numbers must be below the second's",
                value.key()));
    };
    return {read, [](const Box& field) {
                return Value::List{Value::list_of(field.min()), Value::list_of(field.max())};
            }};
}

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
    const bool limit = keys.iterations == limit_iterations && !solid_keys.keep;
    SolidOptions options{.start = limit ? SolidOptions::Start::hull
                                        : static_cast<SolidOptions::Start>(static_cast<int>(keys.start) -
                                                                           static_cast<int>(Start::hull)),
                         .grow = limit ? 1 : solid_keys.grow,
                         .thickness = solid_keys.thickness,
                         .keeps = solid_keys.keep};
    if (options.start == SolidOptions::Start::box || options.start == SolidOptions::Start::ball)
        options.bounds = solid_keys.start_bounds;
    if (options.start == SolidOptions::Start::mesh) options.mesh = start_mesh(*solid_keys.start_file, loading);
    const std::string key = fmt::format(
        "solid {} {} {} {} {} {} {}", static_cast<int>(options.start), options.grow,
        options.thickness.value_or(0), solid_keys.start_file ? solid_keys.start_file->digest : 0, options.keeps,
        options.bounds ? toml_text(box_kind().get(*options.bounds)) : "", system_key(system));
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
            key("thickness", thickness, number(positive)), key("start_bounds", start_bounds, box_kind()),
            quiet_key("keep", keep, flag())};
}

void SolidKeys::check_solid(AttractorKeys& keys, ObjectChecks& checks) const {
    if (start_file && !checks.origin.has("start")) {
        keys.start = Start::mesh;
        checks.origin.keys["start"] = checks.origin.keys.at("start_file");
    }
    if (start_bounds && !checks.origin.has("start")) {
        keys.start = Start::box;
        checks.origin.keys["start"] = checks.origin.keys.at("start_bounds");
    }
    keys.check_attractor(checks);
    // If the command line asks for points, the file's `keep` is overridden on purpose.
    checks.require(
        !keep || keys.is_solid() ||
            checks.origin.rank("keep") < std::max(checks.origin.rank("start"), checks.origin.rank("method")),
        "keep", "'keep' needs a solid 'start', such as \"ball\" or \"box\"");
    checks.forbid(checks.object.color_by == ColorBy::order && !(keep && keys.is_solid()),
                  conflicting("color_by", checks.object, &Coloring::color_by), {keep ? "start" : "keep"},
                  "color_by = \"order\" is for an ifs with keep = true");
    checks.require(keys.start != Start::mesh || start_file, "start", "start = \"mesh\" needs a 'start_file'");
    const auto is_idle = [&](const char* key) {
        return checks.origin.rank(key) >= checks.origin.rank("start");
    };
    checks.warn_if(keys.start != Start::mesh && is_idle("start_file"), {"start_file"},
                   "it is for start = \"mesh\"");
    for (const char* key : {"grow", "thickness"})
        checks.warn_if(!keys.is_solid() && is_idle(key), {key},
                       "it is for solid pieces, as with start = \"hull\"");
    checks.warn_if(keys.start != Start::box && keys.start != Start::ball && is_idle("start_bounds"),
                   {"start_bounds"}, "it is for start = \"box\" or \"ball\"");
    const std::string reason = "the limit's smallest pieces are hulls, and under a pixel in size";
    const bool solid_limit = keys.is_solid() && keys.iterations == limit_iterations && !keep;
    checks.warn_if(solid_limit && start_bounds, {"start_bounds"}, reason);
    checks.warn_if(solid_limit && grow != 1, {"grow"}, reason);
    checks.warn_if(solid_limit && keys.start == Start::mesh, {"start_file"}, reason);
}

Model solid_attractor(const AttractorKeys& keys, const SolidKeys& solid_keys, const AffineSystem& system,
                      const LoadOptions& loading) {
    SolidPieces pieces{solid_of(keys, solid_keys, system, loading), keys.iterations.value_or(0)};
    pieces.keeps = solid_keys.keep;
    pieces.labels_depths = loading.labels == ColorBy::order;
    const SolidSystem& solid = *pieces.solid;
    loading.warn_if(solid_keys.thickness && solid.dimensions == 3, "thickness", "it is for a flat system");
    const auto maps = static_cast<double>(system.maps.size());
    const auto count_at = [&](int iterations) {
        double sum = system.pieces_at(iterations);
        for (int n = 0; pieces.keeps && n < iterations; ++n) sum += system.pieces_at(n);
        return sum;
    };
    double count = pieces.iterations == limit_iterations ? infinity : count_at(pieces.iterations);
    if (!keys.iterations && (are_alike_in_size(solid.system.maps) || keys.storage == Storage::descended)) {
        // The pieces of a dust or a thread are soon too small to see.
        const auto is_seen = [&](int n) { return solid.bounds.greatest_norm(n) > 1.0 / 300; };
        for (pieces.iterations = 1; pieces.iterations < 24 && count_at(pieces.iterations + 1) <= usual_pieces &&
                                    is_seen(pieces.iterations + 1);)
            ++pieces.iterations;
        count = count_at(pieces.iterations);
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
    GeometryTraits traits{.label_count = system.label_count()};
    if (pieces.labels_depths) {
        // The limit's colours begin again below the depth that a picture of the whole can show.
        int deepest = std::max(pieces.iterations, 0);
        while (pieces.iterations == limit_iterations && deepest < max_iterations &&
               solid.bounds.greatest_norm(deepest) > 1e-4)
            ++deepest;
        traits.label_count = deepest + 1;
    }
    if (solid.dimensions < 3) {
        for (const Vec3& corner : solid.starts[0].hull_corners)
            traits.framing.limit_points.push_back(solid.system.placement * Vec3(corner.x(), corner.y(), 0));
    }
    return {cost, facts, generator_of(Geometry(SolidGeometry(pieces), std::move(traits)))};
}

}  // namespace filigree
