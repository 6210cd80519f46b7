#include "renderer/objects/common/data_balls.hpp"

#include "primitives/base/random.hpp"
#include "primitives/cloud/spacing.hpp"

namespace filigree {

namespace {

/// Warns if the data is far longer than it is wide. That happens when the columns have different units, and is
/// unlikely to be what the user wants.
void warn_of_sliver(const Box& box, const Warn& warn) {
    Vec3 sizes = box.sizes();
    std::sort(sizes.begin(), sizes.end());
    if (sizes[1] <= 1e-12 * sizes[2] || sizes[2] < 100 * sizes[1]) return;
    const Vec3 scale = (box.sizes().array() > 0).select(box.sizes().cwiseInverse(), 1 / sizes[2]);
    warn(
        fmt::format("the data is {} times as long as it is wide; if its axes have different units, scale = "
                    "[{:.3g}, {:.3g}, {:.3g}] makes them alike, and so does axes.aspect = [1, 1, 1]",
                    count_text(std::round(sizes[2] / sizes[1])), scale.x(), scale.y(), scale.z()));
}

}  // namespace

Kind<std::vector<ColumnKey>> column_list() {
    const auto read = [](const Setting& value, std::vector<ColumnKey>& field) {
        const std::vector<Setting> items = value.items();
        if (items.size() != 2 && items.size() != 3)
            value.reject("two or three columns, as in [\"x\", \"y\", \"z\"] or [1, 2, 3]");
        field.resize(items.size());
        for (std::size_t i = 0; i < items.size(); ++i) column_key().read(items[i], field[i]);
    };
    const auto get = [](const std::vector<ColumnKey>& field) {
        Value::List items;
        for (const ColumnKey& column : field) items.push_back(column_key().get(column));
        return Value(std::move(items));
    };
    return {read, get};
}

std::vector<Key> DataKeys::data_keys() {
    std::vector<Key> keys = source_keys();
    append(keys, {key("entry", entry, text()), key("columns", columns, column_list()),
                  key("radius", radius, number(positive)), key("radius_by", radius_by, column_key())});
    return keys;
}

Upright upright_of_data(const InputFile& bare) {
    return {bare.extension() == ".obj" ? 'y' : 'z', true};
}

DataBalls::DataBalls(const DataKeys& keys, const LoadOptions& loading,
                     const std::optional<ColumnKey>& also_kept, const std::function<void(DataSet&)>& derive)
    : DataTable(*keys.file,
                {.columns = keys.columns.value_or(std::vector<ColumnKey>()),
                 .entry = keys.entry,
                 .kept = {keys.radius_by, keys.opacity_by, loading.reveal_by, also_kept},
                 .derive = derive},
                loading),
      extent_(cloud_extent(data.positions)),
      core_(extent_.core) {
    // If most of the points would be a mere speck amid the background points, frame them without the
    // background.
    constexpr double speck = 1.0 / 25;
    const double bulk = extent_.bulk.diagonal().norm();
    if (bulk > 0 && bulk < speck * core_.diagonal().norm() && data.size() >= 100)
        core_ = padded(extent_.bulk, bulk / 4).intersection(core_);
    // A scanner's returns thin out over the land around it, and the last few would take most of the picture.
    constexpr std::size_t least_in_a_scan = 5000;
    const bool thins_out = extent_.most.diagonal().norm() < 0.7 * core_.diagonal().norm();
    is_scan_ = data.size() >= least_in_a_scan && thins_out;
    if (!loading.field_scale.is_density && is_scan_ && lies_low(core_) && !extent_.most.sizes().isZero(0))
        core_ = extent_.most;
    // When nearly all the points coincide, the rest are not outliers but the only thing to see, so they are
    // framed.
    const bool is_rounding = extent_.core.diagonal().norm() < 1e-10 * extent_.core.center().norm();
    const bool all_count = !core_.contains(extent_.all) && (is_rounding || repeats_few_places(data.positions));
    if (all_count || (extent_.has_dominant_point && !core_.contains(extent_.core))) {
        core_ = all_count ? extent_.all : extent_.core;
        data.corrected = true;
    }
    label_heights(all_count ? extent_.all : extent_.core, loading);
    read_times(loading);
    if (!loading.origin.has("scale")) warn_of_sliver(core_, loading.warn_of(*keys.file));
}

DataBalls::DataBalls(DataSet generated, const std::vector<std::optional<ColumnKey>>& kept,
                     const LoadOptions& loading)
    : DataTable(std::move(generated), loading.origin.name, {.kept = kept}, loading) {
    for (const Vec3& position : data.positions) core_.extend(position);
    extent_.all = core_;
    label_heights(core_, loading);
    read_times(loading);
}

void DataBalls::read_times(const LoadOptions& loading) {
    if (!loading.reveal_by || loading.field_scale.is_density) return;
    const std::size_t column = find(*loading.reveal_by, "reveal_by", loading);
    const std::string name = in_quotes(data.fields[column].name);
    const auto refusal = [&](const char* cause) {
        return InputError(loading.origin.of("reveal_by"),
                          fmt::format("{}.reveal_by: the column {} {}", loading.origin.name, name, cause));
    };
    if (data.fields[column].is_text()) throw refusal("holds text, not numbers");
    times.resize(data.size());
    ValueSpan range{infinity, -infinity};
    double missing = 0;
    for (std::size_t row = 0; row < data.size(); ++row) {
        const double time = data.value(column, row);
        times[row] = std::isfinite(time) ? time : std::nan("");
        if (std::isfinite(time)) range = {std::min(range[0], time), std::max(range[1], time)};
        missing += std::isfinite(time) ? 0 : 1;
    }
    if (range[0] > range[1]) throw refusal("has no finite value");
    time_range_ = range;
    if (missing > 0)
        warn_of_data(loading, fmt::format("{} of the rows have no value in {}, and lie in no window",
                                          count_text(missing), name));
}

double DataBalls::radius_of_beads() {
    const double by_spacing = bead_radius(data.positions, core_);
    const double by_clumps = clump_radius(data.positions, core_);
    if (const double by_scan = is_scan_ ? scan_radius(data.positions, core_) : 0;
        by_scan > 1.2 * std::max(by_spacing, by_clumps)) {
        data.corrected = true;
        return by_scan;
    }
    // point_spacing ignores exact duplicates. If it is at least `by_spacing`, that radius already keeps the
    // distinct positions apart.
    if (by_clumps <= by_spacing || point_spacing(data.positions) >= by_spacing) return by_spacing;
    data.corrected = true;
    return by_clumps;
}

double DataBalls::usual_value(std::size_t field) const {
    constexpr std::size_t most = 4096;
    std::vector<double> values;
    Random random(0);
    for (std::size_t row = 0, seen = 0; row < data.size(); ++row) {
        const double value = data.value(field, row);
        if (!(value > 0 && value < infinity)) continue;
        if (++seen <= most) {
            values.push_back(value);
        } else if (const std::size_t slot = random.below(seen); slot < most) {
            values[slot] = value;
        }
    }
    std::ranges::sort(values);
    return values.empty() ? 0 : values[values.size() / 2];
}

/// The file's own column of radii, if it should be used. In a free-form table, a column named `radius` may
/// instead be a distance from some centre, so it is ignored with a warning if its values are too large.
std::optional<std::size_t> DataBalls::own_radii(const LoadOptions& loading) const {
    if (!data.radius_field || !data.free_form || data.size() < 100) return data.radius_field;
    if (usual_value(*data.radius_field) * loading.radius_scale < core_.diagonal().norm() / 15)
        return data.radius_field;
    warn_of_data(
        loading,
        "the column 'radius' would make the points hide one another, and is not used; to use it, set radius_by "
        "= \"radius\"");
    return std::nullopt;
}

void DataBalls::settle_radius(const RadiusKeys& keys, const LoadOptions& loading,
                              const std::function<double()>& automatic) {
    radius_field_ = keys.radius_by ? find(*keys.radius_by, "radius_by", loading)
                    : keys.radius  ? std::nullopt
                                   : own_radii(loading);
    if (radius_field_ && data.fields[*radius_field_].is_text()) {
        throw InputError(loading.origin.of("radius_by"),
                         fmt::format("{}.radius_by: the column {} holds text, not numbers", loading.origin.name,
                                     in_quotes(data.fields[*radius_field_].name)));
    }
    const double usual = radius_field_ ? usual_value(*radius_field_) : 1;
    if (usual == 0)
        throw InputError(loading.origin.of("radius_by"), "the column of 'radius_by' has no value above 0");
    const bool own = radius_field_ && radius_field_ == data.radius_field;
    // If all the rows lie at one point, its distance from the origin is the only hint of a suitable radius.
    const bool has_size = core_.diagonal().norm() > 1e-13 * core_.center().norm();
    radius_ = keys.radius ? *loading.scaled(keys.radius)
              : own       ? loading.radius_scale
                          : (has_size ? automatic() : std::max(1.0, 1e-6 * core_.center().norm())) / usual;
    if (!keys.radius && !own)
        radius_choice_ = !has_size       ? RadiusChoice::arbitrary
                         : radius_field_ ? RadiusChoice::factor
                                         : RadiusChoice::radius;
    space_ = LocalSpace::around(padded(core_, radius_ * usual));
    least_factor_ = 1e-3 * usual;
    std::size_t faulty = 0;
    for (std::size_t row = 0; radius_field_ && row < data.size(); ++row) {
        const double factor = data.value(*radius_field_, row);
        faulty += factor >= 0 && factor < infinity ? 0 : 1;
    }
    if (faulty > 0) {
        warn_of_data(
            loading,
            fmt::format("{} of the values in {} are negative, infinite or NaN, and give no radius",
                        count_text(static_cast<double>(faulty)), in_quotes(data.fields[*radius_field_].name)));
    }
}

Ball DataBalls::ball(std::size_t row) const {
    double factor = radius_field_ ? data.value(*radius_field_, row) : 1;
    if (!(factor > least_factor_ && factor < infinity)) factor = least_factor_;
    // Embree drops primitives with coordinates beyond 10¹⁸, and the squares of the others must not overflow.
    constexpr double farthest = 1e15;
    Vec3 place = space_.to_local(data.positions[row]);
    if (const double far = place.lpNorm<Eigen::Infinity>(); far > farthest) place *= farthest / far;
    return LocalSpace().ball(place, std::min(radius_ * factor * space_.scale, farthest));
}

Facts DataBalls::facts() const {
    Facts all = DataTable::facts();
    all.insert(all.begin(), {"radius", radius_, Fact::Unit::length});
    return all;
}

Model DataBalls::described_with_box(Model model) const {
    model.rows_box = core_;
    model.radius_choice = radius_choice_;
    model.reveal_range = time_range_;
    if (time_range_) model.facts.push_back({"reveal_range", Value::list_of(*time_range_)});
    return described(std::move(model));
}

Geometry DataBalls::geometry(GeometryKind kind, LabelKind labels) const {
    GeometryTraits traits{.label_kind = labels, .is_user_data = true};
    if (!core_.contains(extent_.all)) traits.framing.subject = core_;
    return Geometry(std::move(kind), std::move(traits));
}

}  // namespace filigree
