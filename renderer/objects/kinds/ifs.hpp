// `type = "ifs"`: the attractor of affine maps, from the scene, a Fractint file or exported maps.
#pragma once

#include <numeric>

#include "primitives/io/models/fractint_file.hpp"
#include "renderer/objects/generators/affine_attractor.hpp"
#include "renderer/objects/generators/map_keys.hpp"
#include "renderer/objects/generators/solid_attractor.hpp"
#include "renderer/objects/generators/surface_models.hpp"

namespace filigree {

struct IfsObject : AttractorKeys, SolidKeys {
    static constexpr const char* name = "ifs";
    static constexpr std::array colorings{ColorBy::map};

    FileReference file;
    std::string entry;
    std::vector<std::vector<double>> typed_maps;

    std::vector<Key> keys() {
        std::vector<Key> all{key("file", file, input_file()), key("entry", entry, text()),
                             key("maps", typed_maps, affine_maps())};
        append(all, attractor_keys(true));
        append(all, solid_keys());
        return all;
    }

    void check(ObjectChecks& checks) {
        const std::string one_source = "an ifs object needs either 'maps' or a 'file', and not both";
        checks.require(file || !typed_maps.empty(), "maps", one_source);
        const auto drop_file = [&] {
            file.reset();
            entry.clear();
        };
        checks.forbid(file && !typed_maps.empty(), conflicting("maps", *this, &IfsObject::typed_maps),
                      {"file", drop_file}, one_source);
        checks.forbid(draw != Draw::attractor, conflicting("draw", *this, &AttractorKeys::draw), {"type"},
                      "an ifs object has no cage to draw");
        checks.warn_if(!entry.empty() && (!file || file->extension() == ".json"), {"entry"},
                       "only a Fractint file has entries");
        check_solid(*this, checks);
    }

    Model load(const LoadOptions& loading) const {
        std::optional<Location> in_file;
        const AffineSystem system = load_system(loading, in_file);
        if (is_solid()) return solid_attractor(*this, *this, system, loading);
        return affine_attractor(
            *this, system, [&] { return in_file ? *in_file : loading.origin.of("maps"); }, loading);
    }

    std::optional<MapsModel> maps(const LoadOptions& loading) const {
        std::optional<Location> in_file;
        return load_system(loading, in_file);
    }

    static std::optional<Upright> recognise(const InputFile& bare, const std::string& chosen) {
        if (bare.extension() == ".json" && std::holds_alternative<AffineSystem>(read_maps(bare.text())))
            return 'z';
        if (bare.extension() != ".ifs") return std::nullopt;
        const TextFile content = bare.text();
        const std::vector<FractintEntry> entries = fractint_entries(content);
        return find_entry(content, entries, chosen).dimensions == 3 ? 'y' : 'z';
    }

    /// Fractint's files are drawn as their authors saw them, by the chaos game.
    static Value::Table bare_keys(const BareFile& bare) {
        return bare_attractor_keys(bare.sets, bare.file->extension() == ".ifs", false);
    }

private:
    AffineSystem inline_system(const Origin& origin) const {
        AffineSystem system = typed_system(typed_maps);
        const double total = std::accumulate(system.probabilities.begin(), system.probabilities.end(), 0.0);
        if (!(total > 0)) throw InputError(origin.of("maps"), "the maps' weights are all zero");
        for (double& probability : system.probabilities) probability /= total;
        return system;
    }

    AffineSystem load_system(const LoadOptions& loading, std::optional<Location>& in_file) const {
        AffineSystem system;
        if (!file) {
            system = inline_system(loading.origin);
        } else if (file->extension() == ".json") {
            system = read_maps_as<AffineSystem>(*file, loading, "patches");
            in_file = Location{file->path.string()};
        } else {
            const TextFile content = file->text();
            const std::vector<FractintEntry> entries = fractint_entries(content);
            const FractintEntry& found = find_entry(content, entries, entry);
            system = read_entry(content, found, loading.warn_of(*file));
            in_file = content.locate(found.head);
        }
        system.placement = loading.transform * system.placement;
        return system;
    }
};

}  // namespace filigree
