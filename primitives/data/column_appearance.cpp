// The part of column_roles.hpp that finds colours, normals and radii.
#include <fmt/format.h>
#include <tbb/combinable.h>

#include <algorithm>

#include "primitives/data/column_roles.hpp"

namespace filigree {
namespace {

/// The range of a set of values, ignoring NaNs.
struct ValueRange {
    double low = infinity, high = -infinity;
    bool whole = true;
    bool complete = true;  ///< There was no NaN.

    void merge(const ValueRange& other) {
        low = std::min(low, other.low);
        high = std::max(high, other.high);
        whole = whole && other.whole;
        complete = complete && other.complete;
    }
    bool within(double top) const { return low >= 0 && low <= high && high <= top; }
    bool is_bytes() const { return whole && within(255); }
};

ValueRange range_of_columns(const DataSource& raw, std::span<const std::size_t> columns) {
    tbb::combinable<ValueRange> parts;
    each_row_block(raw.rows, [&](std::size_t first, std::size_t count) {
        ValueRange range;
        ValueBlock values;
        for (const std::size_t column : columns) {
            raw.columns[column].load(first, count, values.data());
            for (const double v : std::span(values).first(count))
                range.merge(std::isnan(v) ? ValueRange{.complete = false}
                                          : ValueRange{v, v, v == std::rint(v)});
        }
        parts.local().merge(range);
    });
    ValueRange all;
    parts.combine_each([&](const ValueRange& part) { all.merge(part); });
    return all;
}

/// Makes these columns the colour, if their full scale can be told from their type or values. Returns whether
/// it did.
bool take_colors(const DataSource& raw, const ColumnTriple& columns, ColumnRoles& roles) {
    const SourceColumn& red = raw.columns[columns[0]];
    if (std::ranges::all_of(columns, [&](std::size_t c) { return raw.columns[c].type.is_byte(); })) {
        roles.color_is_bytes = true;
    } else {
        const ValueRange range = range_of_columns(raw, columns);
        const std::optional<double> full =
            red.full_color > 0 ? red.full_color : full_channel(range.low, range.high, range.whole);
        if (!full) return false;
        roles.full = *full;
        roles.color_is_bytes = roles.full == 255 && range.is_bytes() && range.complete;
    }
    roles.color = columns;
    return true;
}

void find_named_colors(const DataSource& raw, const std::vector<std::string>& names, ColumnRoles& roles,
                       const Warn& warn) {
    const auto stems = {std::string_view(""), {"diffuse"}, {"color"}, {"colors"},
                        {"colour"},           {"rgb"},     {"rgba"}};
    auto columns = named_components(names, stems, {"red", "green", "blue"});
    if (!columns) columns = named_components(names, stems, {"r", "g", "b"});
    if (!columns) columns = named_components(names, stems, {"rf", "gf", "bf"});
    if (!columns) columns = named_components(names, {"color", "colors", "rgb", "rgba"}, {"0", "1", "2"});
    if (columns && std::ranges::any_of(*columns, [&](std::size_t c) { return raw.columns[c].is_text(); }))
        return;
    if (columns && !take_colors(raw, *columns, roles)) {
        warn(fmt::format(
            "the colours in {} and the next two columns run neither to 1 nor to 255, so one colour is "
            "drawn",
            in_quotes(raw.columns[(*columns)[0]].name)));
    }
    if (columns) return;
    roles.color = named_components(names, {"f_dc"}, {"0", "1", "2"});
    if (!roles.color) return;
    // A Gaussian splat's colour is 0.5 plus its `f_dc` coefficients times the constant spherical harmonic, 1 /
    // (2 √π).
    roles.full = 2 * std::sqrt(pi);
    roles.black = -roles.full / 2;
}

bool holds_unit_vectors(const DataSource& raw, const ColumnTriple& columns) {
    std::size_t tried = 0;
    std::size_t passed = 0;
    for (std::size_t row = 0; row < raw.rows; row += raw.rows / 1000 + 1) {
        double length2 = 0;
        for (const std::size_t c : columns) length2 += square(raw.columns[c].at(row));
        tried += length2 > 0 ? 1 : 0;
        passed += std::abs(length2 - 1) < 0.03 ? 1 : 0;
    }
    return tried > 0 && passed * 20 >= tried * 19;
}

/// Guesses colours and normals from the values of the unnamed columns that follow the position.
class AppearanceGuesser {
public:
    AppearanceGuesser(const DataSource& raw, ColumnRoles& roles, const Warn& warn)
        : raw_(raw), roles_(roles), warn_(warn) {
        for (std::size_t c = std::ranges::max(roles.position) + 1; c < raw.columns.size(); ++c) {
            if (raw.columns[c].name.empty() && !raw.columns[c].is_text()) spare_.push_back(c);
        }
    }

    void guess() {
        // Over ten spare columns are more than colour, alpha, a normal and a few scalars would need, so such
        // data is some other kind of record, and nothing is guessed.
        if (spare_.size() < 3 || spare_.size() > 10) return;
        guess_normals();
        for (const std::size_t& c : spare_) ranges_.push_back(range_of_columns(raw_, {&c, 1}));
        const auto bytes = first_run([](const ValueRange& range) { return range.is_bytes(); });
        const auto fractions = first_run([](const ValueRange& range) { return range.within(1); });
        if (highest(bytes) >= least_bright_byte) {
            guess_colors(bytes);
        } else if (highest(fractions) > 0) {
            guess_colors(fractions);
        } else if (spare_.size() == 3 && !roles_.normal) {
            const auto positive = first_run([](const ValueRange& range) { return range.within(255); });
            if (highest(positive) > 0) doubt(positive, "they run neither to 1 nor, in whole numbers, to 255");
        }
    }

private:
    /// A range of indices into `spare_`.
    struct Stretch {
        std::size_t first = 0, count = 0;
    };

    ColumnTriple triple(std::size_t k) const { return {spare_[k], spare_[k + 1], spare_[k + 2]}; }

    void guess_normals() {
        for (std::size_t k = 0; k + 3 <= spare_.size(); ++k) {
            if (!holds_unit_vectors(raw_, triple(k))) continue;
            roles_.normal = triple(k);
            if (spare_.size() == 3 && range_of_columns(raw_, triple(k)).within(1))
                doubt({k, 3}, "they have length 1, and are taken for normals");
            const auto first = spare_.begin() + static_cast<std::ptrdiff_t>(k);
            spare_.erase(first, first + 3);
            return;
        }
    }

    /// The first run of three or more adjacent spare columns whose value ranges pass `test`, or an empty run.
    template <class Test>
    Stretch first_run(const Test& test) const {
        Stretch run;
        for (std::size_t k = 0; k < spare_.size(); ++k) {
            const bool joins = run.count > 0 && spare_[k] == spare_[k - 1] + 1 && test(ranges_[k]);
            if (!joins && run.count >= 3) break;
            run = joins ? Stretch{run.first, run.count + 1} : Stretch{k, test(ranges_[k]) ? 1U : 0U};
        }
        return run.count >= 3 ? run : Stretch{};
    }

    double highest(const Stretch& run) const {
        double high = 0;
        for (const ValueRange& range : std::span(ranges_).subspan(run.first, run.count))
            high = std::max(high, range.high);
        return high;
    }

    void guess_colors(const Stretch& run) {
        const auto is_no_channel = [&](std::size_t k) {
            const ValueRange& range = ranges_[run.first + k];
            return range.low == range.high || range.high * least_bright_byte < highest(run);
        };
        const bool after_intensity = run.count > 3 && raw_.intensity_first && run.first == 0;
        if (run.count == 3 || after_intensity) {
            take_colors(raw_, triple(run.first + (after_intensity ? 1 : 0)), roles_);
        } else if (run.count == 4 && (is_no_channel(3) || is_no_channel(0))) {
            take_colors(raw_, triple(run.first + (is_no_channel(3) ? 0 : 1)), roles_);
        } else {
            doubt(run, "it is unclear which three");
        }
    }

    void doubt(const Stretch& run, std::string_view reason) const {
        warn_(fmt::format(
            "columns {} to {} may hold colours, but {}, so one colour is drawn; to use them, name them "
            "red, green and blue in a header",
            spare_[run.first], spare_[run.first + run.count - 1], reason));
    }

    const DataSource& raw_;
    ColumnRoles& roles_;
    const Warn& warn_;
    std::vector<std::size_t> spare_;
    std::vector<ValueRange> ranges_;
};

}  // namespace

void find_appearance(const DataSource& raw, ColumnRoles& roles, const Warn& warn) {
    const std::vector<std::string> names = role_names(raw);
    find_named_colors(raw, names, roles, warn);

    const auto is_used = [&](std::size_t c) {
        return any_value(raw.columns[c], raw.rows, [](double v) { return std::abs(v) > 0; });
    };
    auto normal = named_components(names, {"n", "normal", "normals", "norm"}, {"x", "y", "z"});
    if (!normal) normal = named_components(names, {"normal", "normals"}, {"0", "1", "2"});
    // Gaussian splats and some scanners write normals that are all zero.
    if (normal && std::ranges::any_of(*normal, is_used)) roles.normal = normal;

    for (std::size_t c = 0; c < names.size() && !roles.radius; ++c) {
        const bool named = names[c] == "radius" || names[c] == "radii";
        if (named && std::ranges::count(roles.position, c) == 0 &&
            any_value(raw.columns[c], raw.rows, [](double v) { return v > 0; }))
            roles.radius = c;
    }
    if (raw.free_form && !raw.is_frame() && !roles.color && !roles.normal && roles.position.size() == 3)
        AppearanceGuesser(raw, roles, warn).guess();
}

}  // namespace filigree
