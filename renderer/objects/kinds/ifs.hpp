// `type = "ifs"`: the attractor of affine maps or formulas, from the scene, a Fractint file or exported maps.
#pragma once

#include <numeric>

#include "primitives/io/models/fractint_file.hpp"
#include "renderer/objects/generators/affine_attractor.hpp"
#include "renderer/objects/generators/chaos_models.hpp"
#include "renderer/objects/generators/graph_keys.hpp"
#include "renderer/objects/generators/map_keys.hpp"
#include "renderer/objects/generators/solid_attractor.hpp"
#include "renderer/objects/generators/surface_models.hpp"

namespace filigree {

struct IfsObject : AttractorKeys, SolidKeys {
    static constexpr const char* name = "ifs";
    static constexpr bool may_be_density = true;
    static constexpr std::array colorings{ColorBy::map, ColorBy::set, ColorBy::order};

    FileReference file;
    std::string entry;
    TypedMaps typed_maps;
    std::vector<std::string> show;

    std::vector<Key> keys() {
        std::vector<Key> all{key("file", file, input_file()), key("entry", entry, text()),
                             key("maps", typed_maps, map_list()), key("show", show, set_names())};
        append(all, attractor_keys(true));
        append(all, solid_keys());
        return all;
    }

    void check(ObjectChecks& checks) {
        const std::string one_source = "an ifs object needs either 'maps' or a 'file', and not both";
        checks.require(file || !typed_maps.flat.empty(), "maps", one_source);
        const auto drop_file = [&] {
            file.reset();
            entry.clear();
        };
        checks.forbid(file && !typed_maps.flat.empty(), conflicting("maps", *this, &IfsObject::typed_maps),
                      {"file", drop_file}, one_source);
        checks.object.is_density = draw == Draw::density;
        checks.forbid(draw != Draw::attractor && draw != Draw::density,
                      conflicting("draw", *this, &AttractorKeys::draw), {"type"},
                      "an ifs object has no cage to draw");
        checks.warn_if(!entry.empty() && (!file || file->extension() == ".json"), {"entry"},
                       "only a Fractint file has entries");
        checks.forbid(checks.object.color_by == ColorBy::order && !typed_maps.formulas.empty(),
                      conflicting("color_by", checks.object, &Coloring::color_by), {"maps"},
                      "color_by = \"order\" is for an ifs with keep = true");
        checks.require(typed_maps.formulas.empty() || (show.empty() && checks.object.color_by != ColorBy::set),
                       "maps", "formula maps have no sets");
        if (draw == Draw::density)
            return check_chaos_only(*this, checks, "a density comes from the chaos game");
        if (!typed_maps.formulas.empty())
            return check_chaos_only(*this, checks, "only the chaos game draws formula maps");
        check_solid(*this, checks);
    }

    Model load(const LoadOptions& loading) const {
        // An export of a density does not store as many points as would be counted, unless it is told to.
        AttractorKeys own = *this;
        if (draw == Draw::density && !loading.counts_density() && !loading.origin.is_user_set("points"))
            own.points = AttractorKeys().points;
        if (!typed_maps.formulas.empty())
            return with_dimension(formula_attractor(own, formula_system(typed_maps), loading), {}, loading);
        std::optional<Location> in_file;
        const AffineSystem system = load_system(loading, in_file);
        const auto where = [&] { return in_file ? *in_file : loading.origin.of("maps"); };
        return with_sets(with_dimension(loading.counts_density() ? affine_density(own, system, where(), loading)
                                        : is_solid()             ? solid_attractor(own, *this, system, loading)
                                                     : affine_attractor(own, system, where, loading),
                                        system, loading),
                         system);
    }

    std::optional<MapsModel> maps(const LoadOptions& loading) const {
        if (!typed_maps.formulas.empty())
            throw InputError(loading.origin.of("maps"),
                             "formula maps cannot be written as matrices; export their points as .ply");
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
    static Model with_dimension(Model model, std::optional<AffineSystem> system, const LoadOptions& loading) {
        model.analyse = [system = std::move(system), object = loading.origin.name](double /*effort*/,
                                                                                   const Warn& warn) -> Facts {
            if (const auto dimension = system ? similarity_dimension(*system) : std::nullopt) {
                if (*dimension > (is_planar(*system) ? 2 : 3) + 0.01)
                    warn(object + " has pieces that overlap, so Moran's dimension is only an upper bound");
                return {{"dimension", *dimension}};
            }
            warn(object + " gets no dimension, because its maps are not all similarities that contract");
            return {};
        };
        return model;
    }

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
        choose_sets(system, show, in_file.value_or(loading.origin.of("maps")), loading);
        return system;
    }
};

}  // namespace filigree
