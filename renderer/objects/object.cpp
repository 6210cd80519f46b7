#include "renderer/objects/object.hpp"

#include <fmt/ranges.h>

#include "renderer/keys/toml_text.hpp"

namespace filigree {
namespace {

/// A default-constructed value of each object type, in the variant's order.
const std::vector<ObjectKind>& blank_kinds() {
    static const auto kinds = []<std::size_t... Index>(std::index_sequence<Index...>) {
        return std::vector{ObjectKind(std::in_place_index<Index>)...};
    }(std::make_index_sequence<std::variant_size_v<ObjectKind>>());
    return kinds;
}

std::span<const ColorBy> colorings_of(const ObjectKind& kind) {
    return std::visit([](const auto& own) { return std::span<const ColorBy>(own.colorings); }, kind);
}

std::vector<Key> own_keys(ObjectKind& kind) {
    return std::visit([](auto& own) { return own.keys(); }, kind);
}

Key type_key(Object& object) {
    const auto read = [&object](const Setting& value) {
        const std::size_t index = value.choice(object_type_names());
        if (index == object.kind.index()) return;
        object.kind = blank_kinds()[index];
        object.color_by = default_color_by(colorings_of(object.kind));
    };
    return {"type", read, [&object] { return object.type(); }};
}

/// Lets the key `file` be a pattern, which open_step then resolves, and adds the key `step`.
void add_series_keys(Object& object, std::vector<Key>& keys) {
    const auto file = std::ranges::find(keys, "file", &Key::name);
    if (file == keys.end()) return;
    file->read = [&object, read = file->read](const Setting& value) {
        object.files = value.file_series();
        if (!object.files) read(value);
    };
    // A record names the step's file, and not its number.
    keys.push_back({"step",
                    [&object](const Setting& value) {
                        object.step = value.whole({0, any_whole.high});
                    },
                    [] { return Value(); }, object.step});
}

void check_color_by(Object& object, Checker& checker) {
    const auto takes = [&](const ObjectKind& kind) {
        return std::ranges::count(colorings_of(kind), object.color_by) > 0;
    };
    if (object.labels() == ColorBy::none || object.color_by == ColorBy::automatic || takes(object.kind)) return;
    const auto name_of = [](ColorBy by) { return color_by_names()[static_cast<std::size_t>(by)]; };
    std::vector<std::string> types, choices;
    for (const ObjectKind& kind : blank_kinds()) {
        if (takes(kind)) types.push_back(object_type_names()[kind.index()]);
    }
    for (const ColorBy by : colorings_of(object.kind)) choices.push_back(name_of(by));
    checker.forbid(
        true, conflicting("color_by", object, &Coloring::color_by), {"type"},
        fmt::format("color_by = \"{}\" is for {}; an object of type {} takes {}, position or height",
                    name_of(object.color_by), fmt::join(types, ", "), object.type(), fmt::join(choices, ", ")));
}

template <class Own>
Value::Table bare_keys_of(const BareFile& bare) {
    if constexpr (requires { Own::bare_keys(bare); }) return Own::bare_keys(bare);
    return {};
}

const OrbitKeys* orbit_keys_of(const ObjectKind& kind) {
    return std::visit(
        []<class Own>(const Own& own) -> const OrbitKeys* {
            if constexpr (std::derived_from<Own, OrbitKeys>) return &own;
            return nullptr;
        },
        kind);
}

template <class Work>
auto with_error_location(const Origin& origin, const Work& work) {
    try {
        return work();
    } catch (const InputError& error) {
        if (error.has_location()) throw;
        throw InputError(origin.of("file"), error.what());
    }
}

/// An error about a key, such as a column that is missing, would not say which file of a series is at fault.
Model naming_file_of_series(const Object& object, const std::function<Model()>& load) {
    try {
        return load();
    } catch (const InputError& error) {
        if (!object.files) throw;
        const std::string file = object.files->paths[object.step].string();
        if (std::string_view(error.what()).find(file) != std::string_view::npos) throw;
        throw InputError(fmt::format("{}\nThe file is {}.", error.what(), file));
    }
}

}  // namespace

const std::vector<std::string>& object_type_names() {
    static const std::vector<std::string> names = [] {
        std::vector<std::string> all;
        for (const ObjectKind& kind : blank_kinds())
            all.emplace_back(std::visit([](const auto& own) { return own.name; }, kind));
        return all;
    }();
    return names;
}

const std::string& Object::type() const {
    return object_type_names()[kind.index()];
}

bool Object::is_backdrop() const {
    return colorings_of(kind).empty();
}

bool Object::is_see_through() const {
    if (is_density) return false;
    return opacity < 1 || (origin.has("opacity_by") && !get("opacity_by").is_nothing());
}

bool Object::is_orbit() const {
    return orbit_keys_of(kind) != nullptr;
}

bool Object::may_stretch() const {
    return is_orbit() && orbit_keys_of(kind)->may_stretch;
}

bool Object::has_mixed_units() const {
    return is_orbit() && orbit_keys_of(kind)->has_mixed_units();
}

Value Object::get(std::string_view name) const {
    Object copy = *this;
    const std::vector<Key> keys = keys_of(copy);
    const Key* found = find_key(keys, name);
    return found != nullptr ? found->get() : Value();
}

void Object::set(const std::string& name, const Value& value) {
    FileCache files;
    Reading reading{files};
    read_table(Setting(reading, Value::Table{{name, value}}, origin.name), keys_of(*this), type());
}

std::vector<Key> keys_of(Object& object) {
    std::vector<Key> keys{type_key(object)};
    append(keys, own_keys(object.kind));
    add_series_keys(object, keys);
    std::visit(
        [&]<class Own>(const Own&) {
            if constexpr (requires { Own::reveals; }) append(keys, object.reveal_keys(Own::reveals));
        },
        object.kind);
    append(keys, object.placement_keys());
    keys.push_back(key("material", object.material, text()));
    keys.push_back(quiet_key("opacity", object.opacity, number({0, 1}), 1.0));
    append(keys, object.coloring_keys(colorings_of(object.kind)));
    if (!is_data(object) &&
        std::visit([]<class Own>(const Own&) { return requires { Own::may_be_density; }; }, object.kind))
        append(keys, object.scale_keys());
    return keys;
}

void open_step(Object& object, const Setting& table) {
    if (!object.files) return;
    const FileSeries& series = *object.files;
    if (object.step >= std::ssize(series.paths))
        throw InputError(
            object.origin.of("step"),
            fmt::format("there is no step {}: {} matches {} files, counted from 0", object.step,
                        series.pattern.string(), count_text(static_cast<double>(series.paths.size()))));
    const Value file = Value(table.file_of(series, object.step, object.origin.of("file")));
    FileCache no_files;
    Reading reading{no_files};
    find_key(own_keys(object.kind), "file")->read(Setting(reading, file, "file"));
}

void check_object(Object& object, std::int64_t image_seed, double image_pixels, Notes& notes) {
    ObjectChecks checks{{object.origin, notes}, object, image_seed, image_pixels};
    std::visit([&](auto& own) { own.check(checks); }, object.kind);
    if (!object.origin.has("file")) object.files.reset();
    checks.warn_if(!object.files, {"step"}, "the object's 'file' is no pattern with * or ?");
    object.check_reveal(checks, object.is_density);
    if (!object.is_density) check_color_by(object, checks);
    object.check_coloring(checks, colorings_of(object.kind));
}

void label_rows_by_height(Object& object) {
    const bool has_rows =
        std::visit([]<class Own>(const Own&) { return std::derived_from<Own, RadiusKeys>; }, object.kind);
    if (has_rows && object.color_by == ColorBy::height)
        object.height_axes = {object.own_axis(Vec3::UnitZ()), object.own_axis(Vec3::UnitY())};
}

bool is_data(const Object& object) {
    return std::ranges::count(colorings_of(object.kind), ColorBy::data) > 0;
}

std::string default_material(const Object& object) {
    return std::visit(
        []<class Own>(const Own&) {
            if constexpr (requires { Own::material; }) {
                return Own::material;
            } else {
                return "clay";
            }
        },
        object.kind);
}

std::vector<Object> companions_of(const Object& object, std::size_t number) {
    const auto keys_in = []<class Own>(const Own&) -> std::span<const char* const> {
        if constexpr (requires { Own::companions; }) return Own::companions;
        return {};
    };
    std::vector<Object> all;
    for (const char* key : std::visit(keys_in, object.kind)) {
        const Value material = object.get(key);
        // Leaves come out once their branches are whole.
        if (material.is_nothing() || (std::string_view(key) == "leaves" && object.window().to < infinity))
            continue;
        Object& companion = all.emplace_back(object);
        static_cast<Coloring&>(companion) = {};
        companion.material = *material.as<std::string>();
        companion.origin.keys["material"] =
            object.origin.has(key) ? object.origin.keys.at(key) : object.origin.table;
        companion.owner = number;
        companion.companion = key;
        companion.reveal = {};
    }
    return all;
}

std::string geometry_record(const Object& object) {
    ObjectKind kind = object.kind;
    Value::Table values = values_of(own_keys(kind));
    if (object.reveal_by) values.emplace_back("reveal_by", column_key().get(*object.reveal_by));
    return fmt::format("{} {} {} {}\n{}", object.type(), object.companion,
                       is_data(object) ? object.printed_width : 0, toml_text(Value::list_of(object.stretch())),
                       toml_lines(values));
}

LoadOptions loading_of(const Object& object, bool in_world, LruCache& cache, Warn warn) {
    return {.origin = object.origin,
            .warn = std::move(warn),
            .cache = cache,
            .labels = object.labels(),
            .field_scale = object,
            .reveal_by = object.reveal_by,
            .transform = in_world ? object.transform() : Affine(Eigen::Scaling(object.stretch())),
            .radius_scale = in_world ? object.radius_scale() : 1,
            .companion = object.companion,
            .printed_width = object.printed_width};
}

Model load_object(const Object& object, const LoadOptions& loading) {
    Model model = naming_file_of_series(object, [&] {
        return with_error_location(object.origin, [&] {
            return std::visit([&](const auto& own) { return own.load(loading); }, object.kind);
        });
    });
    model.generate = [origin = object.origin, generate = std::move(model.generate)] {
        return with_error_location(origin, generate);
    };
    return model;
}

std::optional<MapsModel> maps_of(const Object& object, const LoadOptions& loading) {
    const auto maps = [&](const auto& own) -> std::optional<MapsModel> {
        if constexpr (requires { own.maps(loading); }) return own.maps(loading);
        return std::nullopt;
    };
    return with_error_location(object.origin, [&] { return std::visit(maps, object.kind); });
}

std::optional<PolygonMesh> drawn_cage_of(const Object& object, const LoadOptions& loading) {
    const auto cage = [&](const auto& own) -> std::optional<PolygonMesh> {
        if constexpr (requires { own.drawn_cage(loading); }) return own.drawn_cage(loading);
        return std::nullopt;
    };
    return with_error_location(object.origin, [&] { return std::visit(cage, object.kind); });
}

ObjectGuess guess_object(const FileReference& file, const std::string& entry) {
    const auto ask = [&]<class Own>(const Own&) -> std::optional<ObjectGuess> {
        if constexpr (requires { Own::recognise(*file, entry); }) {
            if (const std::optional<Upright> up = Own::recognise(*file, entry))
                return ObjectGuess{Own::name, *up, [file, entry](const SetsKey& sets) {
                                       return bare_keys_of<Own>({file, entry, sets});
                                   }};
        }
        return std::nullopt;
    };
    for (auto kind = blank_kinds().rbegin(); kind != blank_kinds().rend(); ++kind) {
        if (std::optional<ObjectGuess> guess = std::visit(ask, *kind)) return std::move(*guess);
    }
    throw InputError({file->path.string()}, "this is neither a scene nor a model");
}

}  // namespace filigree
