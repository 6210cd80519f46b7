#include "primitives/cloud/categories.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <numeric>

#include "primitives/base/numbering.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

std::string category_name(const DataField& field, double value) {
    using enum ColumnTraits::Meaning;
    if (field.traits.meaning == text) return field.texts[static_cast<std::size_t>(value)];
    if (field.traits.meaning == boolean) return value != 0 ? "true" : "false";
    if (field.traits.meaning == date) return date_text(value);
    // The shortest digits that give a float back: 0.1, and not 0.10000000149.
    const bool is_float = field.store == DataField::Store::floats && value != std::floor(value);
    return is_float ? fmt::format("{}", static_cast<float>(value)) : fmt::format("{}", value);
}

/// Returns the text in lower case, with each run of digits prefixed by its length, so that plain string
/// comparison sorts numbers by value.
std::string sorting_key(const std::string& text) {
    const std::string lower = lower_case(text);
    std::string key;
    for (std::size_t at = 0; at < lower.size();) {
        const std::size_t end = std::min(lower.find_first_not_of("0123456789", at), lower.size());
        key += end > at ? fmt::format("{:04}{}", end - at, lower.substr(at, end - at)) : lower.substr(at, 1);
        at = std::max(end, at + 1);
    }
    return key;
}

std::tuple<bool, double, std::string, std::string> reading_order(const std::string& text) {
    const std::optional<double> number = parse_number(text);
    const bool is_number = number && !std::isnan(*number);
    return {!is_number, is_number ? *number : 0, sorting_key(text), text};
}

}  // namespace

ColumnValues ColumnValues::of_rows(const DataSet& data, std::size_t field) {
    return {&data.fields[field], data.size(),
            [&data, field](std::size_t row) { return data.value(field, row); }};
}

ColumnValues ColumnValues::of_faces(const DataField& field) {
    return {&field, field.doubles.size(), [&field](std::size_t face) { return field.doubles[face]; }};
}

Categories categories_of(const ColumnValues& values) {
    Categories found;
    found.numbers.resize(values.count);
    KeyNumbering numbering;
    std::vector<double> distinct;
    for (std::size_t row = 0; row < values.count; ++row) {
        const double value = values.at(row) + 0.0;  // Adding zero turns -0 into 0.
        found.has_missing = found.has_missing || std::isnan(value);
        found.numbers[row] =
            std::isnan(value) ? KeyNumbering::absent : numbering.number({std::bit_cast<std::uint64_t>(value)});
        if (numbering.size() > distinct.size()) distinct.push_back(value);
    }
    const DataField& field = *values.field;
    std::vector<std::uint32_t> order(distinct.size());
    std::iota(order.begin(), order.end(), 0U);
    if (field.is_text() && !field.traits.ordered) {
        std::vector<decltype(reading_order(""))> keys;
        keys.reserve(distinct.size());
        for (const double value : distinct) keys.push_back(reading_order(category_name(field, value)));
        std::ranges::sort(order, [&](std::uint32_t a, std::uint32_t b) { return keys[a] < keys[b]; });
    } else {
        std::ranges::sort(order, {}, [&](std::uint32_t k) { return distinct[k]; });
    }
    std::vector<std::uint32_t> ranks(order.size());
    for (const std::uint32_t k : order) {
        ranks[k] = static_cast<std::uint32_t>(found.names.size());
        found.names.push_back(category_name(field, distinct[k]));
    }
    for (std::uint32_t& number : found.numbers)
        number = number == KeyNumbering::absent ? static_cast<std::uint32_t>(ranks.size()) : ranks[number];
    return found;
}

bool comes_before(const std::string& a, const std::string& b) {
    return reading_order(a) < reading_order(b);
}

std::string date_text(double seconds_since_1970) {
    constexpr double day = 86400, farthest = 9e11;  // The calendar has 32,767 years each way.
    if (!(std::abs(seconds_since_1970) < farthest)) return fmt::format("{} s", seconds_since_1970);
    const double rounded = std::round(seconds_since_1970 * 1e6) / 1e6, days = std::floor(rounded / day);
    const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(static_cast<int>(days)))};
    std::string text = fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                                   static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
    const std::int64_t micro = std::llround((rounded - days * day) * 1e6), seconds = micro / 1'000'000;
    if (micro > 0) text += fmt::format(" {:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    if (micro % 60'000'000 > 0) text += fmt::format(":{:02}", seconds % 60);
    if (micro % 1'000'000 == 0) return text;
    text += fmt::format(".{:06}", micro % 1'000'000);
    return text.erase(text.find_last_not_of('0') + 1);
}

}  // namespace filigree
