#include "renderer/scene/props.hpp"

#include <utility>
#include "renderer/keys/toml_text.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/scene/chores.hpp"
#include "renderer/trace/cut_shape.hpp"
#include "renderer/trace/outline.hpp"

namespace filigree {
namespace {

// Measured, for each primitive: the hierarchy of a solid that rays can enter, and a light's tables.
constexpr double bytes_per_solid = 72;
constexpr double bytes_per_lamp = 24;

void check_single_precision(const Object& object, const Box& bounds) {
    const double size = bounds.diagonal().norm();
    if (size > 1e-13 * bounds.center().norm() && size > 1e-60 && size < 1e60) return;
    throw InputError(object.origin.of(),
                     "the object is too small for its distance from the origin, or too large, to be drawn; "
                     "change its scale or translate");
}

void generate(Build& build) {
    build.body = std::make_shared<const Body>(std::exchange(build.model.generate, {})());
}

/// Many objects are each small in the picture, so that fewer cells of each frame the whole as well.
int extent_side(std::size_t objects) {
    constexpr double most_in_full = 16;
    return std::clamp(
        static_cast<int>(finest_extent_side * std::sqrt(most_in_full / static_cast<double>(objects))), 2,
        finest_extent_side);
}

void find_extents(std::vector<Prop>& props, int side, const Session& session) {
    using Turn = std::array<double, 10>;
    const auto turn_of = [side](const Prop& prop) {
        Turn turn{};
        std::copy_n(prop.placement.rotation.data(), 9, turn.begin());
        turn.back() = side;
        return turn;
    };
    std::map<Build*, std::set<Turn>> wanted;
    for (const Prop& prop : props) {
        if (prop.body().ground() == nullptr) wanted[prop.build.get()].insert(turn_of(prop));
    }
    const std::vector<std::pair<Build*, std::set<Turn>>> jobs(wanted.begin(), wanted.end());
    do_chores(jobs.size(), session, [&](std::size_t i, const Warn& /*warn*/) {
        Build& build = *jobs[i].first;
        const std::set<Turn>& turns = jobs[i].second;
        std::erase_if(build.extents, [&](const auto& entry) { return !turns.contains(entry.first); });
        if (build.extents.size() == turns.size()) return;
        Outline outline(*build.body);
        // About half a second's work.
        constexpr std::size_t most_balls_turned = 100'000'000;
        if (turns.size() > 16 && turns.size() * outline.size() > most_balls_turned) outline.thin();
        std::vector<std::pair<const Turn, Extent>*> missing;
        for (const Turn& turn : turns) {
            if (const auto [entry, added] = build.extents.try_emplace(turn); added) missing.push_back(&*entry);
        }
        parallel_each(missing.size(), [&](std::size_t k) {
            missing[k]->second = outline.extent(Mat3(missing[k]->first.data()), side);
        });
    });
    for (Prop& prop : props) {
        if (prop.body().ground() == nullptr)
            prop.extent =
                prop.build->extents.at(turn_of(prop)).placed(prop.placement.scale, prop.placement.translation);
    }
}

void apply_cuts(const Description& scene, std::vector<Prop>& props) {
    parallel_each(scene.cuts.empty() ? 0 : props.size(), [&](std::size_t i) {
        Prop& prop = props[i];
        prop.planes = cut_planes(scene.cuts, scene.objects, i);
        if (prop.planes.empty() || prop.extent.cells.empty()) return;
        prop.uncut = prop.extent;
        prop.extent = cut_extent(*prop.uncut, prop.planes);
    });
}

}  // namespace

Extent extent_of(const std::vector<Prop>& props) {
    Extent extent;
    for (const Prop& prop : props) extent.add(prop.extent);
    return extent;
}

double floor_height(const Ground& ground, const Similarity& placement, const Extent& scene) {
    // Far enough under the scene that flat geometry does not fight with it, and too near for a gap to show.
    const auto resting = [&] {
        const Box core = scene.core();
        return core.isEmpty() ? 0 : core.min().z() - 2e-5 * core.diagonal().norm();
    };
    return (ground.height ? placement.scale * *ground.height : resting()) + placement.scale * ground.lift +
           placement.translation.z();
}

Use use_of(const Description& scene, std::size_t object) {
    const MaterialSettings& material = scene.materials.at(scene.objects[object].material);
    const auto cuts_it = [&](const Cut& cut) { return cut.applies_to(scene.objects, object); };
    if (material.type == MaterialType::glass ||
        (!scene.objects[object].is_backdrop() && std::ranges::any_of(scene.cuts, cuts_it)))
        return Use::glass;
    return material.type == MaterialType::emissive ? Use::glowing : Use::opaque;
}

void Tally::add(const void* build, const Cost& cost, Use use) {
    if (builds_.insert(build).second) sum_ += cost.bytes;
    reserve_ = std::max(reserve_, cost.reserve);
    if (cost.stored && use != Use::opaque && uses_.emplace(build, use).second)
        sum_ += cost.count * (use == Use::glass ? bytes_per_solid : bytes_per_lamp);
}

std::vector<std::pair<std::string, ColorBy>> build_keys(const std::vector<Object>& objects) {
    std::vector<std::pair<std::string, ColorBy>> keys(objects.size());
    parallel_each(keys.size(), [&](std::size_t i) {
        keys[i] = {geometry_record(objects[i]), objects[i].labels()};
        if (objects[i].shows_field()) keys[i].first += objects[i].label_record();
    });
    // A copy that needs no labels can use one that has them.
    std::map<std::string_view, ColorBy> labelled;
    for (const auto& [record, labels] : keys) {
        if (labels != ColorBy::none) labelled.emplace(record, labels);
    }
    for (auto& [record, labels] : keys) {
        if (const auto found = labelled.find(record); labels == ColorBy::none && found != labelled.end())
            labels = found->second;
    }
    return keys;
}

Props Props::for_outlines() const {
    Props outlines = *this;
    outlines.purpose_ = Purpose::outline;
    return outlines;
}

std::vector<Prop> Props::prepare(const Description& scene, double other_bytes, Session& session,
                                 std::size_t among) {
    const std::vector<Object>& objects = scene.objects;
    auto keys = build_keys(objects);
    for (std::size_t i = 0; in_world_ && i < keys.size(); ++i) {
        const Affine transform = objects[i].transform();
        keys[i].first += toml_text(Value::list_of(std::span(transform.data(), 12)));
    }
    const std::set used(keys.begin(), keys.end());
    std::erase_if(builds_,
                  [&](const auto& entry) { return !used.contains(entry.first) || !entry.second->body; });
    check_memory(other_bytes, scene.image.origin.of("size"),
                 fmt::format("an image of {}x{}", scene.image.size[0], scene.image.size[1]),
                 "lower its size, or render it in crops");

    std::vector<Prop> props;
    std::vector<std::size_t> missing;
    for (std::size_t i = 0; i < objects.size(); ++i) {
        std::shared_ptr<Build>& build = builds_[keys[i]];
        if (!build) {
            build = std::make_shared<Build>();
            missing.push_back(i);
        }
        props.push_back({build, in_world_ ? Similarity() : objects[i].similarity(), {}});
        props.back().reveal = objects[i].reveal;
    }
    const double budget = memory_budget();
    {
        const Stopwatch timing(session.stats, "load");
        // Among many, a model may be larger than its geometry, so what surely fits is generated at once.
        const double small = missing.size() > 100 ? budget / 4 / static_cast<double>(missing.size()) : -1;
        do_chores(missing.size(), session, [&](std::size_t k, const Warn& warn) {
            const std::size_t i = missing[k];
            Build& build = *props[i].build;
            Loading loading = loading_of(
                objects[i], in_world_, *memo_,
                [&build, warn](const std::string& message) { warn(build.warnings.emplace_back(message)); });
            if (missing.size() <= most_chores_in_turn) loading.note = session.note;
            loading.cancel = session.cancel;
            loading.purpose = purpose_;
            loading.labels = keys[i].second;
            build.model = load_object(objects[i], loading);
            if (build.model.cost.bytes <= small) generate(build);
        });
    }
    Tally tally;
    for (std::size_t i = 0; i < objects.size(); ++i) {
        const Cost& cost = props[i].build->model.cost;
        tally.add(props[i].build.get(), cost, use_of(scene, i));
        if (other_bytes + tally.bytes() <= budget) continue;
        check_memory(other_bytes + tally.bytes(), objects[i].origin.of(cost.key),
                     fmt::format("with these {}, the scene", cost.in_words()), cost.remedy);
    }

    const Stopwatch timing(session.stats, "generate");
    do_chores(missing.size(), session, [&](std::size_t k, const Warn& /*warn*/) {
        if (Build& build = *props[missing[k]].build; !build.body) generate(build);
    });
    session.stats.builds += static_cast<int>(
        std::ranges::count_if(missing, [&](std::size_t i) { return props[i].body().ground() == nullptr; }));
    find_extents(props, extent_side(std::max(among, objects.size())), session);
    for (std::size_t i = 0; i < objects.size(); ++i) {
        if (props[i].body().ground() == nullptr) check_single_precision(objects[i], props[i].extent.bounds);
    }
    apply_cuts(scene, props);
    return props;
}

}  // namespace filigree
