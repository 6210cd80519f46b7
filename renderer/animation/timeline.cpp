#include "renderer/animation/timeline.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "primitives/base/random.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/objects/generators/map_keys.hpp"
#include "renderer/schema/schema.hpp"

namespace filigree {

namespace {

/// A view that narrows or widens by more than this factor is a dive (see Timeline::paced). Beyond it, with
/// linear interpolation, a target that starts a third of the picture away would leave the picture for a while.
constexpr double least_dive = 16;

bool is_dive(double from, double to) {
    return from > 0 && to > 0 && std::max(from, to) > least_dive * std::min(from, to);
}

Pace pace_of(const KeyParts& parts) {
    if (parts[0] == "object" && std::ranges::count(parts, "parameters") > 0) return Pace::steps;
    const auto is_name = [](const std::string& part) {
        return part.find_first_not_of("0123456789") != std::string::npos;
    };
    const std::string& name = *std::find_if(parts.rbegin(), parts.rend(), is_name);
    return name == "zoom" || name == "height" || name == "scale" || name == "radius" ? Pace::ratios
                                                                                     : Pace::steps;
}

bool is_step(const KeyParts& parts) {
    return parts.size() == 3 && parts[0] == "object" && parts[2] == "step";
}

bool moves_geometry(const KeyParts& parts) {
    return (parts[0] == "object" && !is_step(parts)) || parts[0] == "cut" ||
           (parts[0] == "axes" && parts.size() > 1 && (parts[1] == "limits" || parts[1] == "aspect"));
}

bool is_within_maps(const KeyParts& parts) {
    return parts.size() > 2 && parts[0] == "object" && parts[2] == "maps";
}

/// Evaluates the strings in `value` that spell numbers, angles or percentages. It is for a part of a value that
/// cannot be looked up in its key's canonical form.
Value evaluated(Value value) {
    if (auto* list = value.as<Value::List>()) {
        for (Value& item : *list) item = evaluated(std::move(item));
    }
    const auto* text = value.as<std::string>();
    if (text == nullptr) return value;
    try {
        return evaluate_quantity(*text, text->ends_with('%') ? Quantity::real : Quantity::angle);
    } catch (const InputError&) {
        return value;
    }
}

Value typed_value(const Value& values, const std::string& key, const KeyParts& parts, const Value& given) {
    try {
        if (!is_within_maps(parts) || parts.size() == 3) return look_up(values, key);
    } catch (const InputError&) {
        return evaluated(given);
    }
    return evaluated(given);
}

/// Whether the two values differ in some number that can be interpolated.
bool can_blend(const Value& from, const Value& to) {
    if (from.number() && to.number()) return from.number() != to.number();
    const auto *first = from.as<Value::List>(), *last = to.as<Value::List>();
    for (std::size_t i = 0;
         first != nullptr && last != nullptr && first->size() == last->size() && i < first->size(); ++i) {
        if (can_blend((*first)[i], (*last)[i])) return true;
    }
    const auto* table = from.as<Value::Table>();
    return table != nullptr && std::ranges::any_of(*table, [&](const auto& entry) {
               return to.find(entry.first) != nullptr && can_blend(entry.second, *to.find(entry.first));
           });
}

/// A `reveal` as [from, to], so that a single number can turn into a window.
Value as_window(const Value& reveal) {
    return reveal.number() ? Value(Value::List{std::min(*reveal.number(), 0.0), reveal}) : reveal;
}

/// Replaces each file name in `given` by the loaded file at the same place in `typed`. A pattern stays.
void hold_files(Value& given, const Value& typed) {
    if (const auto* file = typed.as<FileReference>()) {
        const auto* text = given.as<std::string>();
        if (text != nullptr && has_wildcards(*text) && !has_wildcards((*file)->path.native())) return;
        given = Value(typed).from(given.source);
    } else if (auto* table = given.as<Value::Table>()) {
        for (auto& [name, item] : *table) {
            if (const Value* inner = typed.find(name)) hold_files(item, *inner);
        }
    }
}

template <class T>
void add_once(std::vector<T>& all, const std::vector<T>& more) {
    for (const T& item : more) {
        if (std::ranges::find(all, item) == all.end()) all.push_back(item);
    }
}

}  // namespace

std::size_t Timeline::Track::stop_at(double moment) const {
    return std::max<std::size_t>(std::ranges::upper_bound(stops, moment, {}, &Stop::at) - stops.begin(), 1) - 1;
}

void Timeline::Track::add_whole_moments(std::vector<double>& moments) const {
    for (std::size_t i = 0; i < stops.size(); ++i) {
        const Stop &from = stops[i == 0 ? 0 : i - 1], &to = stops[i];
        const auto steps =
            std::llround(std::abs(to.typed.number().value_or(0) - from.typed.number().value_or(0)));
        for (std::int64_t k = 1; k < steps; ++k) {
            double share = static_cast<double>(k) / static_cast<double>(steps);
            // This is the inverse of smoothstep.
            if (to.ease == Ease::smooth) share = 0.5 - std::sin(std::asin(1 - 2 * share) / 3);
            moments.push_back(std::lerp(from.at, to.at, share));
        }
        moments.push_back(to.at);
    }
}

Timeline::Timeline(std::vector<Keyframe> keyframes, const std::vector<SeriesKey>& played, const Reader& read)
    : keyframes_(std::move(keyframes)) {
    for (const Keyframe& keyframe : keyframes_) add_stops(keyframe);
    for (const SeriesKey& object : played) {
        const auto stop = [](double at, std::int64_t step) {
            const Value value = Value(step).from({.rank = Source::guessed});
            return Stop{at, Ease::linear, value, value};
        };
        tracks_.try_emplace(plain_parts(object.step_key),
                            Track{object.step_key, {stop(0, 0), stop(1, object.files - 1)}});
    }
    for (Keyframe& keyframe : keyframes_) {
        read_stops(keyframe.at, read);
        for (Change& change : keyframe.changes) {
            const Track& track = tracks_.at(plain_parts(change.key));
            change.value = track.stops[track.stop_at(keyframe.at)].given;
        }
    }
    std::string framing = changes("camera.azimuth") ? "turning" : "";
    for (const auto& [parts, track] : tracks_) {
        if (const Stop& only = track.stops[0]; track.stops.size() == 1 && only.at > 0)
            warnings_.push_back(
                only.given.source.warning(fmt::format("{} is in only one keyframe, so it has this value "
                                                      "throughout; to change it, key it at 0 as well",
                                                      track.key)));
        if (!moves_geometry(parts)) continue;
        for (const Stop& stop : track.stops)
            framing += fmt::format(" {} {} {} {}", fmt::join(parts, "."), stop.at, static_cast<int>(stop.ease),
                                   toml_text(stop.given));
    }
    if (!framing.empty()) framing_digest_ = fmt::format("{:016x}", InputFile("", std::move(framing)).digest);
}

void Timeline::add_stops(const Keyframe& keyframe) {
    for (const Change& change : keyframe.changes) {
        std::vector<Stop>& stops =
            tracks_.try_emplace(plain_parts(change.key), Track{change.key}).first->second.stops;
        if (!stops.empty() && stops.back().at == keyframe.at) {
            throw InputError(change.value.source.location(),
                             fmt::format("two keyframes with at = {} set {}; give each its own 'at'",
                                         keyframe.at, change.key));
        }
        stops.push_back({keyframe.at, keyframe.ease, change.value});
    }
}

void Timeline::read_stops(double moment, const Reader& read) {
    std::vector<Change> held;
    held.reserve(tracks_.size());
    for (const auto& [parts, track] : tracks_)
        held.push_back({track.key, track.stops[track.stop_at(moment)].given});
    const Description scene = read(held);
    add_once(inputs_, scene.inputs);
    add_once(warnings_, scene.warnings);
    scene.add_used_materials(materials_);
    const Value values = values_of(scene, Listing::complete);
    for (auto& [parts, track] : tracks_) {
        Stop& stop = track.stops[track.stop_at(moment)];
        if (stop.at != moment) continue;
        stop.typed = typed_value(values, track.key, parts, stop.given);
        hold_files(stop.given, stop.typed);
        // A value that looks like a number but was read as text, such as the label 1.50, is written back as
        // text. An object's keys stay as they were given, because the framing digest is made from them.
        if (parts[0] != "object" && stop.given.typed && stop.typed.as<std::string>() != nullptr)
            stop.given = Value(stop.typed).from(stop.given.source);
        if (scene.camera.position && scene.camera.look_at)
            stop.distance = (*scene.camera.position - *scene.camera.look_at).norm();
    }
}

/// The height of the view, up to a constant factor, judging only by the keyframed `zoom` and `height`.
double Timeline::view_height(double moment) const {
    const auto keyed = [&](const KeyParts& parts) {
        const auto found = tracks_.find(parts);
        if (found == tracks_.end()) return 1.0;
        const Track& track = found->second;
        return value_at(parts, track, moment)
            .number()
            .value_or(track.stops[track.stop_at(moment)].typed.number().value_or(1));
    };
    return keyed({"camera", "height"}) / keyed({"camera", "zoom"});
}

/// Adjusts the interpolation fraction `share` for the camera's position and target. In a dive (a deep zoom),
/// they slow down as the view narrows, so that the picture grows steadily about one point.
double Timeline::paced(const KeyParts& parts, const Stop& from, const Stop& to, double moment,
                       double share) const {
    if (parts[0] != "camera" || (parts[1] != "lookat" && parts[1] != "position")) return share;
    const auto done = [](double first, double now, double last) {
        return std::clamp((now - first) / (last - first), 0.0, 1.0);
    };
    if (is_dive(from.distance, to.distance))
        return done(from.distance, interpolate(from.distance, to.distance, share, Pace::ratios), to.distance);
    const double first = view_height(from.at), last = view_height(to.at);
    return is_dive(first, last) ? done(first, view_height(moment), last) : share;
}

Value Timeline::value_at(const KeyParts& parts, const Track& track, double moment) const {
    const std::size_t index = track.stop_at(moment);
    const Stop& from = track.stops[index];
    if (parts.size() == 1 || moment <= from.at || index + 1 == track.stops.size()) return from.given;
    const Stop& to = track.stops[index + 1];
    double share = (moment - from.at) / (to.at - from.at);
    if (to.ease == Ease::smooth) share = smoothstep(share);
    if (is_within_maps(parts) && parts.size() == 3 && !from.typed.is_nothing() && !to.typed.is_nothing()) {
        return toml_text(from.given) == toml_text(to.given)
                   ? from.given
                   : morph_maps(from.given, to.given, share).from(to.given.source);
    }
    if (parts.back() == "reveal" && from.typed.number().has_value() != to.typed.number().has_value())
        return interpolate(as_window(from.typed), as_window(to.typed), share).from(to.given.source);
    if (!can_blend(from.typed, to.typed)) return from.given;
    return interpolate(from.typed, to.typed, paced(parts, from, to, moment, share), pace_of(parts))
        .from(to.given.source);
}

std::vector<Change> Timeline::at(double moment) const {
    std::vector<Change> all;
    // A camera is placed by a position or by angles, so keyframing one of them unsets the other.
    const bool by_angles = changes("camera.azimuth") || changes("camera.elevation");
    if (by_angles && !changes("camera.position")) all.push_back({"camera.position", {}});
    if (!by_angles && changes("camera.position")) all = {{"camera.azimuth", {}}, {"camera.elevation", {}}};
    for (const auto& [parts, track] : tracks_) all.push_back({track.key, value_at(parts, track, moment)});
    return all;
}

bool Timeline::changes(const std::string& key) const {
    const KeyParts outer = plain_parts(key);
    const auto next = tracks_.lower_bound(outer);
    return next != tracks_.end() && lies_within(next->first, outer);
}

bool Timeline::moves() const {
    return !framing_digest_.empty() ||
           std::ranges::any_of(tracks_, [](const auto& entry) { return is_step(entry.first); });
}

std::vector<double> Timeline::moments_to_frame() const {
    constexpr double per_animation = 32;
    std::vector<double> stops{0};
    for (const auto& [parts, track] : tracks_) {
        if (!moves_geometry(parts)) continue;
        for (const Stop& stop : track.stops) stops.push_back(stop.at);
    }
    std::ranges::sort(stops);
    std::vector<double> moments{0};
    // The steps are jittered, so that they cannot coincide with a period of the motion.
    Random random(0);
    for (std::size_t i = 1; i < stops.size(); ++i) {
        const double span = stops[i] - stops[i - 1];
        if (span == 0) continue;
        const int count = static_cast<int>(std::ceil(per_animation * span));
        for (int k = 0; k < count; ++k)
            moments.push_back(stops[i - 1] + span * (k + 0.25 + 0.5 * random.uniform()) / count);
        moments.push_back(stops[i]);
    }
    for (const auto& [parts, track] : tracks_) {
        if (is_step(parts)) track.add_whole_moments(moments);
    }
    std::ranges::sort(moments);
    moments.erase(std::ranges::unique(moments).begin(), moments.end());
    return moments;
}

void fail_at_moment(const InputError& error, double moment) {
    throw InputError(fmt::format("{}\nThat is at {:.4g} of the animation.", error.what(), moment));
}

}  // namespace filigree
