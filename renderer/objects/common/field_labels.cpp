#include "renderer/objects/common/field_labels.hpp"

#include <mutex>

#include "primitives/base/parallel.hpp"

namespace filigree {

FieldLabels::FieldLabels(ColumnValues values, const LoadOptions& loading) : values_(std::move(values)) {
    using enum ColumnTraits::Meaning;
    const ColumnTraits::Meaning meaning = values_.field->traits.meaning;
    summary_->name = values_.field->name;
    summary_->holds_dates = meaning == date;
    if (meaning == text && loading.field_scale.gradient_asked) {
        throw InputError(loading.origin.of("color_by"),
                         fmt::format("the column {} holds text, not numbers; set color_by = \"category\"",
                                     in_quotes(summary_->name)));
    }
    if (loading.labels == ColorBy::category || meaning == text ||
        (meaning == boolean && !loading.field_scale.gradient_asked)) {
        find_categories(loading);
    } else {
        find_range(loading);
    }
}

FieldLabels::FieldLabels(ColumnValues values, std::string name, const ValueSpan& range)
    : values_(std::move(values)) {
    summary_->name = std::move(name);
    summary_->range = range;
    summary_->extremes = range;
}

void FieldLabels::find_range(const LoadOptions& loading) {
    logarithmic_ = loading.field_scale.color_scale == ColorScale::log;
    ValueSpan own{infinity, -infinity};
    std::size_t without_logarithm = 0;
    std::mutex merging;
    parallel_ranges(values_.count, [&](std::size_t first, std::size_t end) {
        double low = infinity, high = -infinity;
        std::size_t not_positive = 0;
        for (std::size_t row = first; row < end; ++row) {
            const double value = values_.at(row) + 0.0;  // That turns -0 into 0.
            if (logarithmic_ && value <= 0) {
                ++not_positive;
            } else if (std::isfinite(value)) {
                low = std::min(low, value);
                high = std::max(high, value);
            }
        }
        const std::lock_guard lock(merging);
        own = {std::min(own[0], low), std::max(own[1], high)};
        without_logarithm += not_positive;
    });
    const std::string name = in_quotes(summary_->name);
    if (without_logarithm > 0) {
        loading.warn(loading.origin.keys.at("color_scale")
                         .warning(fmt::format(
                             "{} of the values in {} are not above 0, so they have no logarithm, and are grey",
                             count_text(static_cast<double>(without_logarithm)), name)));
    } else if (own[0] > own[1]) {
        loading.warn(loading.origin.table.warning(fmt::format("{} has no finite value to colour by", name)));
    }
    if (own[0] <= own[1]) summary_->extremes = own;
    summary_->range = loading.field_scale.color_range.value_or(summary_->extremes.value_or(ValueSpan{1, 1}));
}

void FieldLabels::find_categories(const LoadOptions& loading) {
    constexpr std::size_t most_categories = 100'000;
    Categories found = categories_of(values_);
    const std::string name = in_quotes(summary_->name);
    if (found.names.size() > most_categories) {
        throw InputError(
            loading.origin.of("field"),
            fmt::format("the column {} has {} different values, and the limit for categories is {}", name,
                        count_text(static_cast<double>(found.names.size())), count_text(most_categories)));
    }
    if (found.names.empty())
        loading.warn(loading.origin.table.warning(fmt::format("{} has no value to colour by", name)));
    // With color_by = "category", check_coloring has already warned of these keys.
    for (const char* key : {"color_range", "color_scale", "color_center"})
        loading.warn_if(loading.labels == ColorBy::data, key,
                        fmt::format("the column {} holds categories", name));
    numbers_ = std::move(found.numbers);
    summary_->categories = std::move(found.names);
    summary_->ordered = values_.field->traits.ordered;
    summary_->has_missing = found.has_missing;
}

}  // namespace filigree
